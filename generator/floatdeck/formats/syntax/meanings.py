"""The unit and meaning of each input. The templates give those of single values, and this file those of tables."""

from __future__ import annotations

import re

from floatdeck.formats.syntax.layout import Field, layout

_UNIT = re.compile(r"\s*\(([^()]*)\)$")
_REFERS_BACK = re.compile(r"(Its|Their|Those|Which|That|The same)\b|.*\b(it|that|their|them)\b")
_SHAPES = {"Cyl": "round", "Rec": "rectangular"}
_TABLES = {
    "OutList": "Channels to write",
    "BldNd_OutList": "Channels to write at each blade node",
    "Sections": "Each station's place along the span, then its 6 × 6 stiffness and its 6 × 6 mass per length",
    "Tower": "The tower's aerodynamic nodes",
    "Nodes": "The blade's aerodynamic nodes",
    "Members": "The members",
    "KeyPoints": "The points that give the blade's reference axis",
    "Damping": "Damping in proportion to stiffness",
    "Stations": "Structural properties along the length",
    "PointMasses": "Masses on the tower",
    "AxialCoefs": "Axial hydrodynamic coefficients of joints",
    "Joints": "The ends of the members",
    "FillGroups": "Members that hold ballast",
    "MarineGrowth": "Marine growth by depth",
    "MemberOutputs": "Members with output",
    "LineTypes": "Properties of each type of line",
    "RodTypes": "Properties of each type of rod",
    "Bodies": "Rigid bodies",
    "Rods": "Rigid rods",
    "Points": "Anchors, fairleads and the joints between lines",
    "Lines": "The mooring lines",
    "ExternalLoads": "Constant forces and damping on objects",
    "Control": "Lines whose length the controller sets",
    "Failure": "When and where lines part",
    "TorqueTable": "Generator torque against speed",
    "Springs": "Spring force against displacement",
    **{f"PropSets{end}": f"Cross-sections of {shape} members" for end, shape in _SHAPES.items()},
    **{f"Simple{end}": f"Coefficients of all {shape} members" for end, shape in _SHAPES.items()},
    **{f"Depth{end}": f"Coefficients of {shape} members by depth" for end, shape in _SHAPES.items()},
    **{f"Member{end}": f"Coefficients of single {shape} members" for end, shape in _SHAPES.items()},
}
# Names that share a meaning stand together. "Table.Column" comes before a bare column.
_COLUMN_LIST = {
    "ID Member MemberID JointID PropSetID AxCoefID": "The row's number",
    "Name": "The type's name",
    "TwrElev": "Height of the node",
    "TwrDiam Diam PropD": "Diameter",
    "TwrCd Cd Cdn": "Drag coefficient across the axis",
    "TwrCa Ca": "Added-mass coefficient across the axis",
    "CdAx Cdt AxCd": "Drag coefficient along the axis",
    "CaAx AxCa": "Added-mass coefficient along the axis",
    "TwrCp Cp": "Dynamic-pressure coefficient",
    "AxCp": "Dynamic-pressure coefficient along the axis",
    "TwrCb BlCb Cb": "Buoyancy coefficient",
    "CdA": "Drag coefficient times area",
    "CdEnd": "Drag coefficient of the ends",
    "CaEnd": "Added-mass coefficient of the ends",
    "TwrTI": "Turbulence intensity in the tower's shadow",
    "RNodes": "Radius of the node",
    "DRNodes": "Length of the element",
    "AeroTwst BlTwist": "Aerodynamic twist",
    "Chord BlChord": "Chord",
    "NFoil BlAFID": "The airfoil's number",
    "PrnElm": "Whether to print the element",
    "BlSpn": "Distance from the blade root",
    "BlCrvAC": "Prebend of the aerodynamic centre",
    "BlSwpAC": "Sweep of the aerodynamic centre",
    "BlCrvAng": "Angle of the prebend",
    "t_c": "Thickness over chord",
    "BlCenBn BlCenBt": "Offset of the centre of buoyancy, normal (n) or tangential (t) to the chord",
    "BlCpn BlCpt": "Dynamic-pressure coefficient, normal (n) or tangential (t) to the chord",
    "BlCan BlCat BlCam": "Added-mass coefficient, normal (n), tangential (t) or in pitch (m)",
    "Points": "Number of key points in the member",
    "kp_xr kp_yr kp_zr": "Coordinate of the key point, in the root's axes",
    "initial_twist StrcTwst": "Structural twist",
    "mu1 mu2 mu3 mu4 mu5 mu6": "Damping coefficient of one of the six strains",
    "BlFract HtFract TwCMassHtFract": "Fraction of the flexible length",
    "PitchAxis": "Place of the pitch axis along the chord",
    "BMassDen TMassDen MassDen": "Mass per length",
    "FlpStff": "Flapwise bending stiffness",
    "EdgStff": "Edgewise bending stiffness",
    "TwFAStif": "Fore-aft bending stiffness",
    "TwSSStif": "Side-to-side bending stiffness",
    "TwCMass Mass M": "Mass",
    "AxFDMod FDMod": "Formulation of drag",
    "AxVnCOff VnCOffA VnCOffB": "High-pass corner for the velocity that drag uses",
    "AxFDLoFSc FDLoFScA FDLoFScB": "Weight of the drag from the unfiltered velocity",
    "Jointxi Jointyi Jointzi X Y Z X0 Y0 Z0": "Coordinate of the position",
    "JointAxID": "Row of the axial coefficients",
    "JointOvrlp": "Treatment of overlap; must be 0",
    "PropThck": "Wall thickness",
    "PropA PropB": "Length of side A or B",
    "MJointID1 MJointID2": "The joint at end 1 or 2",
    "MPropSetID1 MPropSetID2": "The cross-section at end 1 or 2",
    "MSecGeom": "1 round, 2 rectangular",
    "MSpinOrient": "Turn of the section about the member's axis",
    "MDivSize": "Greatest length of an element",
    "MCoefMod": "Coefficients: 1 of all members, 2 by depth, 3 by member",
    "MHstLMod": "Hydrostatics: 0 none, 1 analytical, 2 numerical",
    "PropPot": "Whether potential flow holds this member",
    "FillMList": "The filled members",
    "FillFSLoc": "Height of the ballast's surface",
    "FillDens": "Density of the ballast",
    "Dpth MGDpth": "Height, negative under water",
    "MGThck": "Thickness of the growth",
    "MGDens": "Density of the growth",
    "NodeLocs": "Fractions of the length that have output",
    "EA": "Axial stiffness; for a rope, static and dynamic",
    "BA CIntDamp": "Internal damping; in MoorDyn a negative value is a damping ratio",
    "EI": "Bending stiffness",
    "CB": "Coefficient of friction on the seabed",
    "Cl dF cF": "Lift coefficient (Cl), or a frequency setting, of vortex-induced vibration",
    "Attachment": "What holds the object",
    "V Volume": "Displaced volume",
    "FX FY FZ Fext": "External force",
    "Blin": "Linear damping",
    "Bquad": "Quadratic damping",
    "LineType RodType": "Name of the type",
    "UnstrLen": "Unstretched length",
    "AttachA AttachB": "The point at end A or B",
    "NumSegs": "Number of segments",
    "Flags Outputs": "What to write for this object",
    "r0 p0 y0": "Initial roll, pitch or yaw",
    "CG": "Centre of gravity",
    "I": "Moments of inertia",
    "Xa Ya Za Xb Yb Zb": "Coordinate of end a or b",
    "Object": "The loaded object",
    "CSys": "The load's axes: G global, L local",
    "Lines": "The lines concerned",
    "Point": "The point where the lines part",
    "FailTime": "Time of the failure",
    "FailTen": "Tension that causes the failure",
    "GenSpd_TLU": "Generator speed",
    "GenTrq_TLU": "Generator torque",
    "Springs.X Springs.Y Springs.Z": "Displacement",
    "F_X F_Y F_Z": "Spring force",
}
_COLUMNS = {name: text for names, text in _COLUMN_LIST.items() for name in names.split()}
_COEFFICIENT = re.compile(r"(?:Simpl|Dpth|Member)((?:Ax)?C[dapb])([AB]?)(MG)?([12]?)")


def unit_of(field: Field) -> str:
    found = _UNIT.search(field.text)
    return found[1] if found else ""


def meaning_of(kind: str, field: Field) -> str:
    """In a file, a line may lean on the one above it. Here that line is quoted."""
    if not field.text:
        return _TABLES.get(field.key, "")
    text = _UNIT.sub("", field.text)
    if field.counts:
        return f"Number of entries in {field.counts}"
    keys = list(layout(kind))
    above = (layout(kind)[key] for key in reversed(keys[: keys.index(field.key)]))
    context = next((one for one in above if one.text and not _REFERS_BACK.match(one.text)), None)
    if context and _REFERS_BACK.match(text):
        return f"{text} (follows {context.key}: {_UNIT.sub('', context.text)})"
    return text


def column_meaning(table: str, column: str) -> str:
    if found := _COEFFICIENT.fullmatch(column):
        coefficient, side, growth, end = found.groups()
        details = (side and f"on side {side}", growth and "with marine growth", end and f"at end {end}")
        return ", ".join([_COLUMNS[coefficient], *filter(None, details)])
    return _COLUMNS.get(f"{table}.{column}") or _COLUMNS[column]
