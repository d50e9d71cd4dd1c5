from data.examples import PAPER, WEEK
from data.examples.made_up import made_up_case, paper_case
from data.workbook import write_workbook

WEEK.write_bytes(write_workbook(made_up_case(40, 60, seed=7)))
PAPER.write_bytes(write_workbook(paper_case()))
