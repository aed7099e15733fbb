"""Words that engineers and other tools use, and our names for the same things."""

import re
from collections.abc import Mapping

_OURS = {
    "fit": "weibull weibull2p weibullanalysis lognormal exponential normal mle lifedata lda "
    "distribution distributionfit b10",
    "constant_rate": "mtbf mttf failurerate lambda hpp",
    "system": "rbd blockdiagram reliabilityblockdiagram ram blocksim redundancy standby montecarlo",
    "safety_function": "sil sif sis pfd pfdavg trip prooftest",
    "age_replacement": (
        "pm pminterval preventive preventivemaintenance optimumreplacement replacement"
    ),
    "condition_monitoring": "cbm pdm pf pfcurve predictive oncondition monitoring",
    "degradation": "corrosion thickness corrosionrate remaininglife api570 api510 cml tml",
    "deepest_pit": "pitting eva gumbel extremevalue",
    "crow_amsaa": "nhpp duane powerlaw rga growth reliabilitygrowth",
    "regression": "alt alta arrhenius cox coxph aft phm",
    "kaplan_meier": "km nonparametric",
    "mean_cumulative": "mcf nelson",
    "bad_actors": "pareto",
    "inspection": "ffi failurefinding",
    "imperfect_repair": "grp kijima",
    "mixture": "mixedweibull",
    "plan": "rcm budget schedule",
    "events": "workorders orders log cmms",
    "measurements": "thickness survey readings",
    "life": "lifedata ttf lives",
    "shape": "beta β slope k",
    "scale": "eta η alpha characteristiclife theta",
    "threshold": "gamma γ location t0",
    "mu": "logmean mean",
    "sigma": "logstd std sd",
    "rate": "lambda λ failurerate lambdadu λdu ldu du",
    "detected_rate": "lambdadd λdd dd",
    "safe_rate": "lambdas λs spurious str",
    "common_cause": "beta β betafactor ccf",
    "vote": "moon voting architecture",
    "target_sil": "sil target",
    "test_interval": "ti t1 prooftestinterval interval",
    "test_coverage": "ptc cpt prooftestcoverage coverage",
    "overhaul_interval": "missiontime lifetime",
    "partial_test": "pst partialstroke pvst",
    "repair_time": "mttr mrt",
    "pf_interval": "pf leadtime warning",
    "detection": "pod effectiveness",
    "limit": "tmin minimum minthickness retirementthickness threshold",
    "planned": "cp pm pmcost preventive",
    "unplanned": "cu cf cm failure failurecost corrective",
    "suspended": "censored suspensions running",
    "confidence": "cl ci confidencelevel",
    "b_lives": "b10 blife percentiles",
    "k_out_of_n": "koon moon voting",
    "standby": "coldstandby dutystandby",
    "mle": "maximumlikelihood ml",
    "rrx": "mrr rankregression lsxy leastsquares",
    "fisher": "fm fishermatrix",
    "likelihood": "lr lrb likelihoodratio",
    "mean": "mtbf mttf",
}

HINTS: Mapping[str, str] = {
    "fit": " It fits a Weibull, or another `distribution`. For known parameters, use 'assumed'.",
    "constant_rate": " It gives the MTBF.",
}


def our_names(word: str) -> list[str]:
    plain = re.sub(r"[\W_]+", "", word.casefold())
    return [name for name, theirs in _OURS.items() if plain in theirs.split()]
