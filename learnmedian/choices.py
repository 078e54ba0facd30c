"""The values that options may take. This imports nothing, so that `--help` needs no library."""

METRICS = ("euclidean", "manhattan", "haversine")
OBJECTIVES = ("ratio", "total")
THRESHOLDS = ("search", "proved")
FILLS = ("greedy", "oldest", "none")
REGULARIZER_NAMES = ("hyperbolic", "squared", "entropy")
DEFAULT_LEARNER = "adaptive"

STRAYS = ("keep", "drop")
DATE_ORDERS = {"dmy": "day/month/year", "mdy": "month/day/year", "ymd": "year/month/day"}
DECIMALS = {"point": "a decimal point", "comma": "a decimal comma"}
