"""What HiGHS is asked: lower bounds, and the best plan on a given set of lanes."""
