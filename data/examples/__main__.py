from data.examples import KHON_KAEN, PAPER, WEEK
from data.examples.khon_kaen import khon_kaen_week
from data.examples.made_up import made_up_case, paper_case
from data.workbook import write_workbook

KHON_KAEN.write_bytes(write_workbook(khon_kaen_week()))
WEEK.write_bytes(write_workbook(made_up_case(40, 60, seed=7)))
PAPER.write_bytes(write_workbook(paper_case()))
