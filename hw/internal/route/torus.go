package route

import (
	"github.com/spikefit/spikefit/hw/image"
)

// neighbour returns the node at the far end of a link.
func neighbour(t image.Torus, node, link int) int {
	dx, dy := [image.Links]int{1, 1, 0, -1, -1, 0}, [image.Links]int{0, 1, 1, 0, -1, -1}
	return move(t, node, dx[link], dy[link])
}

func move(t image.Torus, node, dx, dy int) int {
	return (node%t.Width+dx+t.Width)%t.Width + (node/t.Width+dy+t.Height)%t.Height*t.Width
}

// shortestPaths returns a tree of shortest paths from node 0 to all others,
// parents first.
func shortestPaths(t image.Torus) []image.Hop {
	var tree []image.Hop
	reached := make([]bool, t.Nodes())
	reached[0] = true
	for next, from := 0, 0; len(tree) < t.Nodes()-1; next++ {
		for link := range image.Links {
			if to := neighbour(t, from, link); !reached[to] {
				reached[to] = true
				tree = append(tree, image.Hop{From: from, Link: link, To: to})
			}
		}
		from = tree[next].To
	}
	return tree
}
