"""Reading the pieces of a problem as users give them: functions, bounds, starts and tolerances."""
