"""What a template says about itself."""

#: By heading. They show beside a selected heading, where 255 characters fit, and on the sheet Help.
TIPS = {
    "Job": "One row per job, each with its own name. Give each machine a column of times, in line order.",
    "Order": "One row per order, each with its own name or number.",
    "Product": "On Products, give each machine a column, in line order. Its heading says what the numbers "
    "are: (units/h), (s/unit), or (min) for a time per order.",
    "Quantity": "How many units the order is for.",
    "Family": "Jobs of one family share their changeovers. Optional.",
    "Due": "A date and time, such as 2027-01-05 14:00, or a time after the plan's start.",
    "Release": "The earliest start: a date and time, or a time after the plan's start. Optional.",
    "Lateness weight": "How much it counts if this one is late: 3 counts three times. Blank is 1.",
    "Pinned": "1, 2, 3 for jobs that must go first, in that order. Optional.",
    "Line or machine": "The line or the machine that this order must take. Blank leaves it to the search.",
    "From / To": "Rows are the family before, columns the family after. The row 'start' is the first setup. "
    "X forbids a changeover.",
    "Stage": "Machines of one stage do the same step, and an order takes one of them. A blank rate means not "
    "on this machine. A product with no rate in a stage skips it.",
    "Line": "An order stays within one line. A mixer that feeds several lines names them all, with commas.",
    "Buffer after": "How many jobs can wait behind the machine: 0, a number, or unlimited.",
    "Available from": "When the machine is free: a time after the plan's start, or a date and time.",
    "Initial product": "The family that the machine is set up for now. It replaces the row 'start'.",
    "Unbroken": "yes if the machine may start a job only when it can finish it before closing.",
    "Transport": "The time on the way to the next step, in which the job holds neither machine: 15 for a "
    "conveyor, or 8 h for cooling.",
    "Longest wait": "The next step must start this soon after this one ends, transport included: 2 h for a "
    "mix that spoils, or 0 for hot steel that cannot wait. Blank is no limit.",
    "Held until": "end for a tank that empties into the filler, and so stays taken until the filling ends. "
    "departure for a carrier that stays with the job until it leaves the next machine.",
    "Together": "yes if this machine and the next work on one order at once, as a filler and a packer on one "
    "belt do. They take the longer of their times.",
    "Days": "Such as Mon-Fri, Sat or daily, or a date for an extra shift. Work pauses outside the shifts.",
    "Machines": "all, or names with commas. A machine that no shift names runs at all hours.",
}
TOPICS = {
    "Then": "Run: blockshop solve plan.xlsx --output plan.html",
    "Times": "Numbers are in the unit on the sheet Settings. Write 0 where a job has no work on a machine.",
    "Setups": "One block per machine, or one for the machine 'all'. Without families, use job names.",
    "Links": "Transport, Longest wait, Held until and Together, on Machines, say how a job goes to its next "
    "step. If that differs by product, add a column such as 'Longest wait after Mixer' beside the times.",
    "Shifts": "One row per shift. A shift that ends before it begins runs past midnight. "
    "Without any, the line never stops.",
    "Closed": "Holidays, maintenance and breakdowns, from one date and time to another. "
    "A date alone is the whole day. A stop each week has a day such as Fri in a new column Day.",
    "Settings": "Start and Unit (seconds, minutes, hours, days) turn the schedule into clock times.",
    "Objective": "tardiness,makespan is on time first, then short. Without due dates, write makespan. "
    "There are also late-jobs, max-lateness, flow-time and setup-time.",
}
