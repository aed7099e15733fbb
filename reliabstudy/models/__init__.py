"""Step kinds that estimate. `reliabstudy.planner.registry` lists their modules."""
