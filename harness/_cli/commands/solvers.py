def command() -> None:
    """List the built-in solvers, the peers and the installed plug-ins, with what each claims to solve."""
    from rich.text import Text

    from lambertbench._adapters.naming import listed_names, locate
    from lambertbench._adapters.workers.pool import Pool
    from lambertbench._cli.summary import new_table, print_table
    from lambertbench._interface.solver import Limits
    from lambertbench._parallel import in_threads
    from lambertbench._runner.machine import usable_cores
    from lambertbench.solvers._face import BUILT_IN, BadInputError

    def describe(name: str) -> tuple[str, str, str]:
        """Load it in a worker, since an import can crash."""
        try:
            description = Pool(locate(name), {}, Limits()).describe()
        except BadInputError as error:
            return "unavailable", str(error).partition(": ")[2], ""
        return (
            description.contents.version or "available",
            str(description.declaration.domain),
            description.declaration.citation or "",
        )

    rows = {name: ("built in", str(entry.domain), entry.citation) for name, entry in BUILT_IN.items()}
    plugins = [name for name in listed_names() if name not in rows]
    rows |= zip(plugins, in_threads(describe, plugins, usable_cores()), strict=True)
    table = new_table("solver", "version", "domain", "source", left=4)
    for name, row in rows.items():
        table.add_row(*map(Text, (name, *row)))
    print_table(table)
