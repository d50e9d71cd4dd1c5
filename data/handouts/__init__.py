"""What a dispatcher prints or sends: sheets for drivers and farms, and the plan as a workbook."""
