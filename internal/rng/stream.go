package rng

import (
	"math"
	"math/bits"

	"github.com/spikefit/spikefit/internal/exact"
)

// A Stream is a sequence of random numbers from SplitMix64 (Steele, Lea and
// Flood 2014). It is one word, free to create, and a copy repeats the original.
type Stream struct{ state uint64 }

// gamma is 2⁶⁴ over the golden ratio.
const gamma = 0x9e3779b97f4a7c15

// Mix is the output function of SplitMix64, a bijection that also serves as a hash.
func Mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// New returns the stream of a key made by [Key].
func New(key uint64) Stream { return Stream{key} }

// Uint64 draws 64 random bits.
func (s *Stream) Uint64() uint64 {
	s.state += gamma
	return Mix(s.state)
}

// Below draws an integer from 0 to n-1, uniformly to one part in 2³².
func (s *Stream) Below(n uint32) uint32 {
	high, _ := bits.Mul64(s.Uint64(), uint64(n))
	return uint32(high)
}

// Float64 draws uniformly from [0, 1).
func (s *Stream) Float64() float64 {
	return float64(float64(int64(s.Uint64()>>11)) * 0x1p-53)
}

// Exponential draws from the exponential distribution with mean 1.
func (s *Stream) Exponential() float64 { return -exact.Log(1 - s.Float64()) }

// Normal draws from the standard normal distribution, with the ziggurat method
// (Marsaglia and Tsang 2000).
func (s *Stream) Normal() float64 {
	layer, x := candidate(s.Uint64())
	if math.Abs(x) < edge[layer+1] {
		return x
	}
	return s.outside(layer, x)
}

// Normals fills dst as repeated calls of Normal would, only faster.
func (s *Stream) Normals(dst []float64) {
	state := s.state
	for i := range dst {
		state += gamma
		layer, x := candidate(Mix(state))
		if math.Abs(x) >= edge[layer+1] {
			s.state = state
			x = s.outside(layer, x)
			state = s.state
		}
		dst[i] = x
	}
	s.state = state
}

// The ziggurat covers exp(-x²/2) with layers of equal area. Layer i reaches out
// to edge[i] and from height[i] up to height[i+1]; layer 0 includes the tail.
const (
	layers    = 256
	tailStart = 3.6541528853610088
)

var edge, height = ziggurat()

func bell(x float64) float64 { return exact.Exp(-x * x / 2) }

func ziggurat() (edge, height [layers + 1]float64) {
	area := float64(tailStart*bell(tailStart)) + float64(math.Sqrt2*math.SqrtPi*exact.NormalCDF(-tailStart))
	edge[0] = area / bell(tailStart)
	edge[1], height[1] = tailStart, bell(tailStart)
	for i := 2; i < layers; i++ {
		height[i] = height[i-1] + area/edge[i-1]
		edge[i] = math.Sqrt(-2 * exact.Log(height[i]))
	}
	height[layers] = 1
	return edge, height
}

// candidate turns random bits into a layer and a point across its width.
func candidate(r uint64) (layer uint64, x float64) {
	layer = r % layers
	return layer, float64(float64(int64(r)>>11) * 0x1p-52 * edge[layer])
}

// outside finishes a draw whose candidate is not wholly under the curve.
func (s *Stream) outside(layer uint64, x float64) float64 {
	for layer == 0 {
		beyond := s.Exponential() / tailStart
		if 2*s.Exponential() > beyond*beyond {
			return math.Copysign(tailStart+beyond, x)
		}
	}
	if height[layer]+float64(s.Float64()*(height[layer+1]-height[layer])) < bell(x) {
		return x
	}
	return s.Normal()
}
