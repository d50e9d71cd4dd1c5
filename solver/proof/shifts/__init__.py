"""The lower bound for cases whose cost depends on how trips are put into shifts. `bound` is the way in."""
