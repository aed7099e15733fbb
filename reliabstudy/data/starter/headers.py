"""What columns are usually headed in SAP, in Maximo and by hand. The best sign comes first."""

import re
from collections.abc import Iterable, Sequence

from reliabstudy.data.tables.column import Column
from reliabstudy.data.tables.unused import header_words

Signs = Sequence[str]

ASSET = (
    r"^(equipment|assetnum|asset ?(id|no|number|tag)?|equnr|equipment (no|id|number|tag))\.?$",
    r"^(tag|serial)( ?(no|number|id))?\.?$",
    r"^(unit|machine|pump|turbine|vehicle|item|engine|system)( ?(no|num|number|id))?\.?$",
    r"^(functional loc|floc|location$|techn\w* platz)",
)
POINT = (r"\b(cml|tml|point|tube|messpunkt|spot)\b", *ASSET)
ORDER = (
    r"^(order|wonum|work ?order|wo|auftrag)( ?(no|number|id|#))?\.?$",
    r"^(notification|meldung)$",
)
SITE = (r"^siteid$",)
EVENT_TIME = (
    r"^(malfunct\w*\.? start|faildate|fail\w* date|incident|störungsbeginn)",
    r"^(reportdate|notif\w*\.? ?date|report\w* date|meldungsdatum)",
    r"^(actstart|actual start|iststart)",
    r"start|beginn|\bon$",
    r"^(?!.*(finish|end|off|compl|closed|install|due|target|sched|change))",
    r"finish|compl|closed",
)
AGE = (
    r"hours|\bhrs\b|cycles|miles|\bkm\b|days|weeks|months|years|\bage\b|\btime\b|\bttf\b|\blife\b|^lower$",
)
UPPER = (r"^upper$",)
COUNT = (r"^(count|qty|quantity|n|freq\w*|number of units)$",)
COST = (
    r"act.*cost|cost.*act|istkosten",
    r"^(?!.*(pl(a|n)n|\best|budget|cent(er|re))).*(cost|kosten)",
)
PLANNED_COST = (r"(pl(a|n)n|\best).*(cost|kosten)",)
DOWNTIME = (r"^breakdown dur|^down ?time|ausfalldauer",)
BREAKDOWN = (r"^(breakdown|ausfall)\??$",)
WORK_TYPE = (
    r"^(order|work|wo|pm|job|maint\w*) ?type$|auftragsart",
    r"^notif\w* type$|meldungsart",
    r"^(type|code|event|category|kind)$",
    r"activ\w* type",
)
MODE = (r"^(damage|problemcode|problem|schadensbild)|^failure mode|^mode$", r"^cause|object ?part")
ORDER_STATUS = (r"^(system )?status$|systemstatus",)
TASK = (r"^istask$",)
CLASS = (
    r"(object|equip\w*|asset) ?(type|class|category)|classstructure|^(class|type)$",
    r"^(model|material|service|make)$",
)
INSTALLED = (
    r"install|start-?up|commission|in service|fitted|inbetrieb|date in|mounted",
    r"^(start|min|first)\b(?!.*fail)",
)
REMOVED = (
    r"remov|retire|decommission|date out|replaced|pulled|taken out|changed",
    r"^(end|max|last)\b",
)
FAILED_ON = (r"fail",)
USE = (r"^(use|utili[sz]ation)$",)
LIFE_STATUS = (
    r"status|^(event|state|outcome|result|f/s)$|reason|censor"
    r"|^fail(ed|ure)\??( ?\(?y(es)?/no?\)?)?$",
)
READING = (r"counter|\bmeter|odometer|zählerstand|run\w* hours", r"reading|^hours$")
MEASURED = (r"thick|thk|wall|depth|\bpit", r"^value|reading|^measure")
PIT = (r"depth|\bpit",)
LIMIT = (
    r"\bt ?-?min|^min\w*\.? ?(wall|thick|thk|req|allow)|limit|retire\w* (thick|thk|wall)|required",
)
NOMINAL = (r"nominal|\bt ?-?nom|original",)
PLACE = (r"^(row|col|column|pass)( ?no)?$",)
CIRCUIT = (r"circuit|loop|^line|bundle|exchanger|vessel",)
FAILURES, EXPOSURE, DEMANDS = (r"failures$",), (r"^exposure|hours|^time$",), (r"demands$",)
PRICES = {
    "unplanned_downtime": (r"^(unplanned|failure|breakdown) (downtime|outage)",),
    "planned_downtime": (r"^(planned|pm) (downtime|outage)",),
    "downtime_cost": (r"^(downtime|outage) cost",),
    "unplanned": (r"^unplanned$|^(unplanned|failure|breakdown|corrective|cm)\b.*(cost|price)",),
    "planned": (r"^planned$|^(planned|preventive|pm)\b.*(cost|price)",),
    "inspection": (r"^inspection( cost)?$",),
}
PRICE = tuple(sign for signs in PRICES.values() for sign in signs)
CELSIUS = (r"celsius|°c|\bdeg ?c|\(c\)|temp\w* c$",)
CONDITION = (*CELSIUS, r"temp|pressure|speed|\brpm|load|volt|flow|\bph\b|stress")


def ranked(columns: Iterable[Column], signs: Signs) -> list[Column]:
    """The columns whose headers show any of the signs, in the order of the signs."""
    words = {each: header_words(each.header) for each in columns}
    found = (each for sign in signs for each, own in words.items() if re.search(sign, own))
    return list(dict.fromkeys(found))


def best(columns: Iterable[Column], signs: Signs) -> Column | None:
    return next(iter(ranked(columns, signs)), None)
