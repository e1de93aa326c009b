package image

// A Torus is a grid of routers whose edges wrap around. Node x + y*Width is
// the router of the chip with that number; nodes beyond the last chip only
// pass packets on.
type Torus struct {
	Width  int `json:"width"`
	Height int `json:"height"`
}

// Nodes returns the number of routers.
func (t Torus) Nodes() int { return t.Width * t.Height }

// Links is the number of links that leave a router. They lead east, north-east,
// north, west, south-west and south.
const Links = 6

// A Hop is one link that a packet crosses.
type Hop struct{ From, Link, To int }
