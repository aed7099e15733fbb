"""Signatures, with keys that are made here for roles and not for people."""

import datetime
import shutil
import socket
from pathlib import Path

import pikepdf
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers
from typer.testing import CliRunner

import reliabstudy
from reliabstudy.cli import app

STUDY = """
format: 1
title: T
time_unit: days
steps: {a: {kind: assumed, parameters: {shape: 2, scale: 9}}}
"""


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder, now = tmp_path_factory.mktemp("keys"), datetime.datetime.now(datetime.UTC)
    for role in "ABC":
        key = ec.generate_private_key(ec.SECP256R1())
        name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, f"Test key {role}")])
        day = datetime.timedelta(1)
        certificate = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        certificate = certificate.sign(key, hashes.SHA256())
        locked = serialization.BestAvailableEncryption(b"secret")
        bundle = pkcs12.serialize_key_and_certificates(None, key, certificate, None, locked)
        (folder / f"{role}.p12").write_bytes(bundle)
        (folder / f"{role}.pem").write_bytes(certificate.public_bytes(serialization.Encoding.PEM))
    (folder / "s.yaml").write_text(STUDY, encoding="utf-8")
    reliabstudy.run(folder / "s.yaml", folder)
    return folder


@pytest.fixture
def report(home, tmp_path, monkeypatch):
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("a network call"))
    return shutil.copy(home / "report.pdf", tmp_path)


def sign(report, key, *flags, password="secret"):
    return CliRunner().invoke(app, ["sign", report, "--key", str(key), *flags], input=password)


def test_three_sign_in_turn_and_only_given_certificates_are_trusted(home, report):
    assert [sign(report, home / f"{role}.p12").exit_code for role in "ABCA"] == [0, 0, 0, 2]
    verdict = reliabstudy.verify(report, trust=[home / "B.pem"])
    assert [each.state for each in verdict.checks.values()] == ["passed"] * 3
    assert [
        (each.field, each.signer, each.covers, each.trusted) for each in verdict.signatures
    ] == [
        ("prepared", "Test key A", True, False),
        ("checked", "Test key B", True, True),
        ("approved", "Test key C", True, False),
    ]
    assert not any("outside the boxes" in each for each in verdict.notes)


def test_a_wrong_password_or_order_signs_nothing(home, report):
    assert "password is wrong" in sign(report, home / "A.p12", password="guess").output
    assert sign(report, home / "A.p12", "--as", "checked").exit_code == 0
    assert "Sign as approved" in sign(report, home / "B.p12", "--as", "prepared").output


def test_a_page_changed_after_signing_is_not_covered_and_is_not_signed_again(home, report):
    sign(report, home / "A.p12")
    with Path(report).open("rb+") as file:
        writer = IncrementalPdfFileWriter(file)
        paint = generic.StreamObject(stream_data=b"1 1 1 rg 0 0 500 900 re f")
        writer.add_stream_to_page(0, writer.add_object(paint))
        writer.write_in_place()
    verdict = reliabstudy.verify(report)
    assert [(each.valid, each.covers) for each in verdict.signatures] == [(True, False)]
    assert sign(report, home / "B.p12").exit_code == 2


def test_another_tool_s_signature_passes_though_its_widget_inherits_its_type(home, report):
    signer = signers.SimpleSigner.load_pkcs12(home / "A.p12", passphrase=b"secret")
    field = fields.SigFieldSpec("Other", box=(300, 700, 400, 740), combine_annotation=False)
    with Path(report).open("rb+") as file:
        writer = IncrementalPdfFileWriter(file)
        signers.sign_pdf(
            writer,
            signers.PdfSignatureMetadata("Other"),
            signer,
            new_field_spec=field,
            in_place=True,
        )
    with pikepdf.open(report) as pdf:
        assert "/FT" not in pdf.pages[0].Annots[-1]
    verdict = reliabstudy.verify(report)
    assert (verdict.faults, verdict.signatures[0].covers) == ((), True)
    assert any("outside the boxes" in each for each in verdict.notes)
