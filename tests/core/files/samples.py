"""Who loads each example."""


def sender(world, example):
    """Nobody stands for ERCOT's command line. The examples' Resources must be loaded first."""
    if example.path.parent.name != "from-participants":
        return None
    if "pecan" not in world.users:
        world.add_user("pecan", "PECANCO", "submitter")
    return "pecan"
