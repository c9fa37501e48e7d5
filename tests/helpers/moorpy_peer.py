"""A deck's mooring as a MoorPy system, with the floater as its one body."""

import math

import moorpy
import numpy as np


def moorpy_system(deck):
    site, mooring = deck.site, deck.mooring
    system = moorpy.System(depth=site.depth, rho=site.water_density, g=site.gravity)
    system.addBody(-1, np.zeros(6))
    for row in mooring.table("LineTypes"):
        weight = (row["MassDen"] - site.water_density * math.pi * row["Diam"] ** 2 / 4) * site.gravity
        sizes = {"d_vol": row["Diam"], "m": row["MassDen"], "EA": row["EA"], "w": weight}
        system.lineTypes[row["Name"]] = {"name": row["Name"], **sizes}
    numbers = {}
    for row in mooring.table("Points"):
        place = np.array([row["X"], row["Y"], row["Z"]], dtype=float)
        system.addPoint(int(row["Attachment"] != "Free"), place, m=row["M"], v=row["V"])
        numbers[row["ID"]] = len(system.pointList)
        if row["Attachment"] == "Vessel":
            system.bodyList[0].attachPoint(numbers[row["ID"]], place)
    for row in mooring.table("Lines"):
        system.addLine(
            row["UnstrLen"], row["LineType"], pointA=numbers[row["AttachA"]], pointB=numbers[row["AttachB"]]
        )
    system.initialize()
    return system
