"""Step kinds that price and decide. Each module without a leading underscore is a kind."""
