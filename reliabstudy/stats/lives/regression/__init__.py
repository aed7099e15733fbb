"""Life against covariates."""
