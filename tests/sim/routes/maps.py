"""Small made-up maps. A place is a complex number: metres north + 1j * metres east."""

from xml.sax.saxutils import quoteattr

from sim.routes.importers.osm.street_map import Place


def place(at):
    at = complex(at)
    return Place(round(37 + at.real / 110_978, 7), round(127 + at.imag / 89_012, 7))


def _tags(text):
    pairs = (pair.split("=") for pair in text.split(", ") if pair)
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in pairs)


class Town:
    """Ways that share a place share a node. Tags are written as `key=value, key=value`."""

    def __init__(self, sign=1):
        self._sign = sign  # of the ids
        self._ids, self._tags, self._ways, self._relations = {}, {}, [], []
        self.missing = set()

    def node(self, at, tags=None):
        if tags is not None:
            self._tags[at] = tags
        return self._ids.setdefault(at, self._sign * (len(self._ids) + 1))

    def light(self, at, tags=""):
        self.node(at, f"highway=traffic_signals, {tags}")

    def way(self, places, tags="", highway="secondary"):
        number = self._sign * (len(self._ways) + 1)
        nodes = "".join(f'<nd ref="{self.node(at)}"/>' for at in places)
        self._ways.append(f'<way id="{number}">{nodes}{_tags(f"highway={highway}, {tags}")}</way>')
        return number

    def restrict(self, tags, before, via, after):
        """`via` is a place, or a list of ways."""
        middle = [("way", n) for n in via] if isinstance(via, list) else [("node", self.node(via))]
        members = [("from", "way", before), *(("via", *m) for m in middle), ("to", "way", after)]
        inside = "".join('<member role="{}" type="{}" ref="{}"/>'.format(*m) for m in members)
        inside += _tags(f"type=restriction, {tags}")
        self._relations.append(f'<relation id="{len(self._relations) + 1}">{inside}</relation>')

    def xml(self, backwards=False):
        nodes = [
            '<node id="{}" lat="{}" lon="{}">{}</node>'.format(
                number, *place(at), _tags(self._tags.get(at, ""))
            )
            for at, number in self._ids.items()
            if at not in self.missing
        ]
        items = (nodes + self._ways + self._relations)[:: -1 if backwards else 1]
        return '<?xml version="1.0"?>\n<osm version="0.6">\n' + "\n".join(items) + "\n</osm>\n"
