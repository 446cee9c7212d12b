"""Meshes: the cells that piecewise spaces and composite rules live on."""

from .kinds import graded_mesh, random_mesh, read_mesh, uniform_mesh
from .mesh import Mesh

__all__ = ["Mesh", "graded_mesh", "random_mesh", "read_mesh", "uniform_mesh"]
