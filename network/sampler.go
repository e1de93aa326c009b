package network

import (
	"math"

	"github.com/spikefit/spikefit/internal/exact"
	"github.com/spikefit/spikefit/internal/rng"
)

// spreads reports whether d has more than one value.
func (d Distribution) spreads() bool {
	if d.Shape == Uniform {
		return d.Min != d.Max
	}
	return d.Shape != Constant && d.Std != 0
}

// A sampler draws from a distribution, by scaling and shifting a standard draw.
type sampler struct {
	shape         Shape
	mean          float64
	offset, scale float64
}

func newSampler(d Distribution) sampler {
	if d.Shape == Uniform {
		return sampler{Uniform, (d.Min + d.Max) / 2, d.Min, d.Max - d.Min}
	}
	if !d.spreads() {
		return sampler{shape: Constant, mean: d.Mean}
	}
	if d.Shape == Normal {
		return sampler{Normal, d.Mean, d.Mean, d.Std}
	}
	ratio := d.Std / d.Mean
	variance := exact.Log1p(float64(ratio * ratio))
	return sampler{Lognormal, d.Mean, float64(-variance / 2), math.Sqrt(variance)}
}

// fill sets dst to the first draws of a stream.
func (s sampler) fill(dst []float64, stream rng.Stream) {
	switch s.shape {
	case Constant:
		for i := range dst {
			dst[i] = s.mean
		}
	case Uniform:
		for i := range dst {
			dst[i] = s.offset + float64(s.scale*stream.Float64())
		}
	case Normal:
		stream.Normals(dst)
		for i, z := range dst {
			dst[i] = s.offset + float64(s.scale*z)
		}
	case Lognormal:
		stream.Normals(dst)
		for i, z := range dst {
			dst[i] = s.mean * exact.Exp(s.offset+float64(s.scale*z))
		}
	}
}
