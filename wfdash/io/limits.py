"""How large a file may be. Each limit is far above what real data need; past it comes a quick refusal."""

MB = 1_000_000

MAX_FILE_BYTES = 50 * MB  # a file that is read whole, packed or unpacked, and any upload
MAX_WORKBOOK_BYTES = 200 * MB  # the XML inside an xlsx file
MAX_UPLOADED_VCF_BYTES = 500 * MB  # unpacked. A VCF on disk is streamed, and has no limit
MAX_LINE = 20 * MB
MAX_ROWS = 200_000
MAX_COLUMNS = 20_000
MAX_CELLS = 5_000_000
MAX_SHEETS = 100
MAX_YAML_BYTES = 500_000
MAX_YAML_NODES = 100_000  # with every alias written out
MAX_NESTING = 20
MAX_DEMES = 1_000
