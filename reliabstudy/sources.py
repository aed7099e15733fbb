"""The works that the methods cite, so that each is cited in one way."""

ABERNETHY = "Abernethy, The New Weibull Handbook, third edition (1998)."
ATWOOD = (
    "Atwood and others, Handbook of Parameter Estimation for Probabilistic Risk Assessment, "
    "NUREG/CR-6823 (2003)."
)
BARLOW_1965 = "Barlow and Proschan, Mathematical Theory of Reliability (1965)."
BARLOW_1975 = "Barlow and Proschan, Statistical Theory of Reliability and Life Testing (1975)."
BARRINGER = (
    "Barringer, Mechanical Integrity and Risk Based Decisions Using Weibull Analysis With Small "
    "Datasets (1999)."
)
BURNHAM = "Burnham and Anderson, Model Selection and Multimodel Inference (2002)."
CHRISTER = (
    "Christer and Waller, Delay time models of industrial inspection maintenance problems, JORS "
    "35 (1984)."
)
COX = "Cox, Renewal Theory (1962)."
CROW = "Crow, Reliability Analysis for Complex, Repairable Systems, AMSAA TR 138 (1975)."
EBELING = "Ebeling, An Introduction to Reliability and Maintainability Engineering (2010)."
GARWOOD = "Garwood, Fiducial limits for the Poisson distribution, Biometrika 28 (1936)."
IEC_61508 = "IEC 61508-6, Functional safety, part 6, second edition (2010), annex B."
JANKOVSKY = (
    "Jankovsky, Stuart and Denman, Sodium Pump Performance in the NaSCoRD Database, Sandia "
    "National Laboratories (2019)."
)
JENG = (
    "Jeng and Meeker, Comparisons of approximate confidence interval procedures for type I "
    "censored data, Technometrics 42 (2000)."
)
KAPLAN = "Kaplan and Meier, Nonparametric estimation from incomplete observations, JASA 53 (1958)."
KIJIMA = (
    "Kijima, Some results for repairable systems with general repair, Journal of Applied "
    "Probability 26 (1989)."
)
KING = "King, Reliability Analysis of Heavy Water Extraction Equipment, DPST-70-238 (1970)."
KVALOY = (
    "Kvaløy and Lindqvist, TTT-based tests for trend in repairable systems data, Reliability "
    "Engineering and System Safety 60 (1998)."
)
LAIRD = "Laird and Ware, Random-effects models for longitudinal data, Biometrics 38 (1982)."
LAWLESS = "Lawless, Statistical Models and Methods for Lifetime Data (2003)."
LAWLESS_NADEAU = (
    "Lawless and Nadeau, Some simple robust methods for the analysis of recurrent events, "
    "Technometrics 37 (1995)."
)
MEEKER = "Meeker and Escobar, Statistical Methods for Reliability Data (1998)."
MIL_HDBK_189 = "MIL-HDBK-189, Reliability Growth Management (1981)."
NELSON = (
    "Nelson, Weibull analysis of reliability data with few or no failures, Journal of Quality "
    "Technology 17 (1985)."
)
OZOR = (
    "Ozor and Mbohwa, Availability Analysis of Repairable Pumping System in Oil Refinery Gas "
    "Plant (2018)."
)
RAIFFA = "Raiffa and Schlaifer, Applied Statistical Decision Theory (1961)."
RAUSAND = "Rausand, Reliability of Safety-Critical Systems (2014)."
SAVAGE = "Savage, The theory of statistical decision, JASA 46 (1951)."
STURGES = "Sturges, The choice of a class interval, JASA 21 (1926)."
TURNBULL = (
    "Turnbull, The empirical distribution function with arbitrarily grouped, censored and "
    "truncated data, JRSS B 38 (1976)."
)
