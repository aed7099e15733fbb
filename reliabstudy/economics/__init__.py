"""Step kinds that price and decide, in folders by subject, and the modules that they share."""
