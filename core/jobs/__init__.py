"""Background work: durable jobs, their queues and time limits, and the schedules."""
