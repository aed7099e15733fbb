"""The caution that every rate needs where its exposure is a guess."""

from reliabstudy.plugin import Context, CountData


def caution_approximate(data: CountData, context: Context) -> None:
    if data.approximate:
        message = "Failures found at inspections count to the middle of their interval."
        context.caution("approximate_exposure", message)
