"""Arrays with their axes and units."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from numpy.typing import NDArray


class Labelled(NamedTuple):
    axes: tuple[str, ...]
    values: NDArray[Any]
    unit: str


class Arrays(Mapping[str, NDArray[Any]]):
    """NumPy arrays by name, as `raos`, `spectra` and `hydrodynamics` give them. Each axis is one of the arrays.

    Attributes:
        axes: For each name, the names of its array's axes.
        units: For each name, the unit of its array.

    Example:
        >>> found = floatdeck.raos("oc3-spar", [10, 20])
        >>> found["heave"].shape, found.axes["heave"], found.units["heave"]
        ((2,), ('period',), 'm/m')
    """

    def __init__(self, arrays: Mapping[str, Labelled]) -> None:
        self._values = {name: one.values for name, one in arrays.items()}
        self.axes = {name: one.axes for name, one in arrays.items()}
        self.units = {name: one.unit for name, one in arrays.items()}

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._values:
            raise KeyError(f"{name}; the arrays are {', '.join(self._values)}")
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        def line(name: str) -> str:
            axes = ", ".join(
                f"{axis}: {size}" for axis, size in zip(self.axes[name], self[name].shape, strict=True)
            )
            return f"  {name} ({axes}) {self.units[name]}".rstrip()

        return "\n".join(["Arrays", *map(line, self)])

    def to_dict(self) -> dict[str, Any]:
        """In the form that `xarray.Dataset.from_dict` takes."""
        return {
            name: {"dims": self.axes[name], "data": values, "attrs": {"units": self.units[name]}}
            for name, values in self.items()
        }
