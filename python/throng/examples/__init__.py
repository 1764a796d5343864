"""Six models that Mesa also has as examples, with its rules and its defaults."""

from .boid_flockers import BoidFlockers
from .boltzmann_wealth import BoltzmannWealth
from .game_of_life import GameOfLife
from .schelling import Schelling
from .virus_on_network import VirusOnNetwork
from .wolf_sheep import WolfSheep

__all__ = [
    "BoidFlockers",
    "BoltzmannWealth",
    "GameOfLife",
    "Schelling",
    "VirusOnNetwork",
    "WolfSheep",
]
