"""The columns of an instance's tables, which are the fields of the structs in csrc/instance.h."""

DEMAND, COST, TIME, PASSING, FIRST_MODE, N_MODES, OWNER, DAY = TASK_COLUMNS = range(8)  # of `tasks`
TASK, ENTRY, EXIT, OPPOSITE = range(4)  # of `modes`
