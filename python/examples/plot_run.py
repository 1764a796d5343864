"""Plots a run of predators and prey: the world at its end, and the two counts over time."""

import matplotlib.pyplot as plt

import throng

world = throng.model("predprey", prey=2000, predators=100).run(300, record=True)

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4))
left.imshow(world.picture())
left.set_axis_off()
world.history()[["prey", "predators"]].plot(ax=right, logy=True)
figure.savefig("predprey.png")
