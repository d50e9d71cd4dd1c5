"""Colours that people with colour blindness can tell apart, on light and dark backgrounds."""

from itertools import cycle

from solver.case import Case

# Okabe and Ito's palette, then colours from Paul Tol's muted and light ones.
PALETTE = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#999933",
    "#AA4499",
    "#44AA99",
    "#882255",
    "#7A68C8",
    "#BBAA44",
)
RUN_COLOURS = ("#7A68C8", "#D55E00", "#44AA99", "#999933")  # apart from the first truck types' colours
GREY, PALE, RED, GREEN = "#6B7785", "#B4BDC7", "#D73737", "#268A68"


def type_colours(case: Case) -> dict[str, str]:
    """A truck type has the same colour on the map and in every chart."""
    return dict(zip(case.truck_type, cycle(PALETTE), strict=False))
