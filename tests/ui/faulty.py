"""The `panel` command, but wfdash's first sampler breaks in a worker."""

import itertools

from panel.command import main

from wfdash import engines

_count = itertools.count()


class Sampler(engines.Sampler):
    def advance(self, map=map):
        if next(_count) == 0:
            list(map(lambda n: 1 / n, [0]))
        return super().advance(map=map)


if __name__ == "__main__":
    engines.Sampler = Sampler
    main()
