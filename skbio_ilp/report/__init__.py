"""Results as text, pictures and pages for people, and as JSON for programs.

`summary` words a verdict, and `document` writes JSON. `alignment`, `pairs`, `ancestors` with its
`support`, and `check` each write the text and tables of one kind of answer. `histories` words and
tabulates events, `readings` lines genomes up, and `views` chooses among those for a model.

`drawing` is the way to `pictures`, which load matplotlib, and `pages` loads jinja. No other module
here loads either.
"""
