"""Links, stages and lines, as tables and options give them."""

import pytest

from blockshop import read, solve

LINE = "Job,Mixer,Oven,Packer\na,1,2,3\nb,1,2,4\n"
ORDERS = "Order,Product,Quantity\n1,A,600\n2,B,300\n"
TWO = "Job,Mixer 1,Mixer 2,Filler A,Filler B\na,10,12,20,\nb,,15,25,22\n"
STAGES = (("Mixer 1", "Mixer 2"), ("Filler A", "Filler B"))


def rows(text):
    return [[cell or None for cell in line.split("|" if "|" in line else ",")] for line in text.splitlines()]


def links(instance):
    return list(map(dict, instance.links))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"no_wait": True}, [{"longest_wait": 0}]),
        ({"longest_wait": "Mixer=2 h", "unit": "min"}, [{"after": ["Mixer"], "longest_wait": 120}]),
        ({"transport": "1,2"}, [{"after": ["Mixer"], "transport": 1}, {"after": ["Oven"], "transport": 2}]),
        ({"held_until": ",departure"}, [{"after": ["Oven"], "held_until": "departure"}]),
        ({"together": "Oven,Packer"}, [{"after": ["Oven"], "together": True}]),
        ({"together": "Mixer"}, [{"after": ["Mixer"], "together": True}]),
    ],
)
def test_links_by_option(file, options, expected):
    assert links(read(file(LINE), **options)) == expected


def test_options_work_on_a_benchmark_file(file):
    path = file("3 2\n2 2\n2 2\n2 2\n", "a.txt")
    assert solve(read(path, lines=2, no_wait=True), threads=1).makespan == 6


def test_links_on_the_sheet_of_machines(book):
    machines = rows(
        "Machine,Transport,Longest wait (h),Held until,Together\nMixer,5,1,end,\nOven,,,,yes\nPacker"
    )
    got = read(book({"Jobs": rows(LINE), "Machines": machines}), unit="minutes")
    first = {"after": ["Mixer"], "transport": 5, "longest_wait": 60, "held_until": "end"}
    assert links(got) == [first, {"after": ["Oven"], "together": True}]


def test_links_by_product_split_a_family(file):
    table = "Product,Family,Mixer (min),Cooling (h),Filler (units/h),Longest wait after Mixer (min)\n"
    table += "A,x,10,1,600,120\nB,x,20,1,300,\n"
    got = read(file(ORDERS), products=file(table, "p.csv"), column="Cooling (h)=transport")
    assert got.machines == ("Mixer", "Filler") and got.families == ("x (links 1)", "x (links 2)")
    wait = {"after": ["Mixer"], "families": ["x (links 1)"], "longest_wait": 120}
    assert links(got) == [{"after": ["Mixer"], "transport": 60}, wait]


def test_stages_and_lines_on_the_sheet_of_machines(book):
    machines = rows("Machine,Stage,Line\nMixer 1,Mix\nMixer 2,Mix\nFiller A,Fill,A\nFiller B,Fill,B")
    jobs = rows(
        "Job,Line,Mixer 1,Mixer 2,Filler A,Filler B,Longest wait after Mix\na,,10,12,20,,9\nb,B,,15,25,22,9"
    )
    setups = rows("From,To,Mix,Filler\na,b,1,2\nb,a,3,4")
    got = read(book({"Jobs": jobs, "Machines": machines, "Setups": setups}))
    assert (got.stages, got.assigned, got.warnings) == (STAGES, {"b": ("B",)}, ())
    assert got.lines == {"A": ("Mixer 1", "Mixer 2", "Filler A"), "B": ("Mixer 1", "Mixer 2", "Filler B")}
    assert got.processing.tolist() == [[10, 12, 20, None], [None, 15, 25, 22]]
    assert got.setups[:, 0, 1].tolist() == [1, 1, 2, 2]
    assert links(got) == [{"after": [name], "longest_wait": 9} for name in STAGES[0]]


@pytest.mark.parametrize(
    ("machines", "jobs", "words"),
    [
        ("Mixer 1,Mix,A\nMixer 2,Mix\nFiller A,Fill,A\nFiller B,Fill,B", TWO, "'Mixer 2' is in no line"),
        ("Mixer 1,Mix\nMixer 1,Fill\nMixer 2,Mix\nFiller A,Fill\nFiller B,Fill", TWO, "in two stages"),
        (
            "Mixer 1,Mix,A\nMixer 2,Mix,B\nFiller A,Fill,A\nFiller B,Fill,B",
            TWO + "c,,1,1,\n",
            "'c' has no possible route",
        ),
        ("Mixer 1,Mix\nMixer 2,Mix\nFiller A,Fill\nFiller B,Fill", TWO + "c,0,1,1,\n", "a time of 0"),
        ("Mixer 1,,A\nMixer 2,,B\nFiller A,,A\nFiller B,,A", TWO, "need a column Stage"),
    ],
)
def test_slips_are_named(book, refusal, machines, jobs, words):
    assert words in refusal(book({"Jobs": rows(jobs), "Machines": rows(f"Machine,Stage,Line\n{machines}")}))


def test_the_question_offers_alternatives_and_lines(file):
    path = file("Job,Mixer A,Filler A,Mixer B,Filler B\na,1,2,3,4\nb,1,2,,\n")
    with pytest.raises(ValueError, match="may be alternatives") as caught:
        read(path)
    free, apart = (read(path, **choice.options) for choice in caught.value.choices[:2])
    assert free.stages == apart.stages == (("Mixer A", "Mixer B"), ("Filler A", "Filler B"))
    assert (free.lines, apart.lines) == (None, {"A": ("Mixer A", "Filler A"), "B": ("Mixer B", "Filler B")})
    assert read(path, missing="zero", **caught.value.choices[2].options).stages is None


def test_a_routing_lists_alternatives_for_a_step(file):
    table = "Product,Step,Machine,Run (s/unit)\nA,10,Mixer,1\nA,20,F1,2\nA,20,F2,3\nA,30,Pack,1\n"
    table += "B,10,Mixer,1\nB,20,F2,2\n"
    got = read(file(ORDERS), products=file(table, "p.csv"))
    assert got.stages == (("Mixer",), ("F1", "F2"), ("Pack",))
    assert got.processing.tolist() == [[600, 1200, 1800, 600], [300, None, 600, None]]


def test_a_blank_may_be_skipped(file):
    assert read(file("Job,Saw,Cook\na,1,\nb,1,2\n"), missing="skip").processing.tolist() == [
        [1, None],
        [1, 2],
    ]


def test_orders_name_their_copy_of_the_line(file, refusal):
    path = file("Job,Line,Saw\na,Line 3,1\nb,,1\n")
    assert read(path, lines=3).assigned == {"a": ("3",)}
    assert "row 2, column B (Line): no line or machine is named 'Line 3'" in refusal(path, lines=2)
    named = read(file("Job,Line,Saw\na,West,1\nb,East,1\n"), column="Line=line")
    assert (named.assigned, named.num_machines) == ({"a": ("2",), "b": ("1",)}, 2)


def test_orders_name_a_line_of_the_plant(book, refusal):
    def plan(line):
        machines = rows("Machine,Stage,Line\nF1,Fill,Line 1\nF2,Fill,Line 2")
        return book({"Jobs": rows(f"Job,Line,F1,F2\na,{line},1,2\nb,,3,4"), "Machines": machines})

    assert read(plan("2")).assigned == read(plan("line 2")).assigned == {"a": ("Line 2",)}
    assert "no line or machine is named 'Line 9'" in refusal(plan("Line 9"))


def test_a_routing_may_give_each_line_its_machines(file):
    steps = "A,N,1,Fill N,6\nA,N,2,Pack N,6\nA,S,1,Fill S,3\nA,S,2,Pack S,3\nB,S,1,Fill S,3\nB,S,2,Pack S,3\n"
    got = read(file(ORDERS), products=file(f"Product,Line,Step,Machine,Run (s/unit)\n{steps}", "p.csv"))
    assert got.lines == {"N": ("Fill N", "Pack N"), "S": ("Fill S", "Pack S")}


def test_a_machine_needs_no_changeovers_for_what_it_never_runs(file, refusal):
    setups = file("From,To,Mix,Cook\nx,y,1,\ny,x,2,\ny,y,0,5\n", "s.csv")
    jobs = file("Job,Family,Mix,Cook\na,x,1,\nb,y,2,3\n")
    assert read(jobs, setups=setups, missing="skip").setups.max(axis=(1, 2)).tolist() == [2, 5]
    assert "on 'Cook' is missing" in refusal(jobs, setups=setups, missing="zero")
