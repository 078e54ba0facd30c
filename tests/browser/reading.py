"""Reading what a hands-on lesson shows."""

import numpy as np


def trace(visitor, uid, panel="map", by="uid"):
    """The (n, 2) places of a trace that a lesson's script fills in, once they are drawn."""
    visitor.page.evaluate(
        "() => new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
    )
    found = f"(({{x, y}}) => [[...x], [...y]])(plot._fullData.find(each => each.{by} === {uid!r}))"
    places = np.array(visitor.plot(panel, found), dtype=float).T
    return places[~np.isnan(places).any(axis=1)]


def heat(visitor):
    """The (n, 2) places of the masses under the map's heat, and the masses."""
    *places, mass = visitor.plot(
        "map",
        "(({ x, y, mass }) => [x, y, mass])(plot.data.find(each => each.uid === 'mass').meta)",
    )
    return np.transpose(places), np.array(mass)


def story(visitor):
    return visitor.page.locator(".lm-story").inner_text()
