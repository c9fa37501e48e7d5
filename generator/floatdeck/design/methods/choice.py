"""Which designer serves which method."""

from __future__ import annotations

from floatdeck.design.basis import Job
from floatdeck.design.methods import kikuchi, leimeister, wu
from floatdeck.design.methods.reshaped_semi import Reshaper
from floatdeck.design.upscale import Designer

SHAPE_METHODS = {
    "wu-both": wu.radius_and_distance,
    "wu-distance": wu.distance_alone,
    "leimeister": leimeister.size,
    "kikuchi": kikuchi.size,
}


def designer_for(job: Job) -> Designer:
    return Designer(job) if job.case.method == "froude" else Reshaper(job, SHAPE_METHODS[job.case.method])
