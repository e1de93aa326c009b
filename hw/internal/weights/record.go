package weights

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// A Record says what storing did to the magnitudes of one class.
type Record struct {
	Count, Zeroed, Clipped int64

	Wanted, Stored float64 // sums of the magnitudes
	Squares        float64 // sum of the squared errors
	LeastZeroed    float64 // if Zeroed
}

// NewRecords returns empty records for one worker, one for each class.
func (p *Plan) NewRecords() []Record {
	const apart = 2 // records, which keep workers out of each other's cache lines
	return make([]Record, len(p.Classes)+apart)[:len(p.Classes)]
}

// AddRecords adds one worker's records to those of the classes.
func (p *Plan) AddRecords(records []Record) {
	for i, r := range records {
		sum := &p.Classes[i].Record
		if r.Zeroed > 0 {
			sum.zero(r.LeastZeroed, r.Zeroed)
		}
		sum.Count, sum.Clipped = sum.Count+r.Count, sum.Clipped+r.Clipped
		sum.Wanted, sum.Stored, sum.Squares = sum.Wanted+r.Wanted, sum.Stored+r.Stored, sum.Squares+r.Squares
	}
}

func (r *Record) add(wanted, stored float64, went fault) {
	r.Count++
	r.Wanted += wanted
	r.Stored += stored
	r.Squares += (stored - wanted) * (stored - wanted)
	if went == clipped {
		r.Clipped++
	} else if went == zeroed && wanted != 0 {
		r.zero(wanted, 1)
	}
}

func (r *Record) zero(least float64, count int64) {
	if r.Zeroed == 0 || least < r.LeastZeroed {
		r.LeastZeroed = least
	}
	r.Zeroed += count
}

// A mean weight is far from the network's if it is off by the share farOff. The
// share Tolerance is enough if it is no matter of chance, and moves all input of
// its sign to a population by as much.
const (
	farOff    = 0.1
	Tolerance = 0.02
)

// Strays reports whether the mean stored weight of a class is far from the
// network's, unless that is because all were zeroed or some were clipped.
func (p *Plan) Strays(class int) bool {
	r := p.Classes[class].Record
	if r.Stored == 0 || r.Clipped > 0 {
		return false
	}
	var input float64
	for other := class % 2; other < len(p.Classes); other += 2 {
		if p.net.Projections[other/2].To == p.net.Projections[class/2].To {
			input += p.Classes[other].Record.Wanted
		}
	}
	const deviations = 4
	off := math.Abs(r.Stored - r.Wanted)
	return off > farOff*r.Wanted || off > Tolerance*input && off > deviations*math.Sqrt(r.Squares)
}

// MayZero reports whether many weights of a class could round to zero: whether
// the mean one is less than a step.
func (p *Plan) MayZero(class int) bool {
	k, proj := p.Classes[class].Coder, &p.net.Projections[class/2]
	if k == nil {
		return false
	}
	mean, _ := Moments(proj.Weight)
	if listed := ListedMagnitudes(proj, class%2); len(listed) > 0 {
		mean = stat.Mean(listed, nil)
	}
	return mean != 0 && math.Abs(mean) < max(k.step, 2*k.smallest*k.unit)
}
