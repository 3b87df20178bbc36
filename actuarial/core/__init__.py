"""What every calculation shares: cash flows, the calendar, yields, checks and the table of quantities."""
