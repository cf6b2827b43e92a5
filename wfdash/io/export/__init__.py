"""What leaves wfdash: figures, tables, the saved run and the report. Each writer is imported when it is needed."""
