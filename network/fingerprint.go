package network

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
)

// Fingerprint returns a SHA-256 hash, in hexadecimal, of all that determines the
// network's instances and their results: the step, the populations with their
// names, the projections, and every listed neuron, spike and synapse. It leaves
// out the network's name and description, its default times, Scale, Files, Warnings, Labels,
// FirstID, and the Rate of all but Poisson sources.
func (n *Network) Fingerprint() string {
	hash := sha256.New()
	w := bufio.NewWriterSize(hash, 1<<16)
	// Counts within the limits are exact as float64, and every list follows its length.
	put := func(values ...float64) {
		buf := w.AvailableBuffer()
		for _, x := range values {
			if math.IsNaN(x) {
				x = math.NaN() // one of its many bit patterns
			}
			buf = binary.LittleEndian.AppendUint64(buf, math.Float64bits(x))
		}
		_, _ = w.Write(buf) // writing to a hash cannot fail
	}
	putDistribution := func(d Distribution) { put(float64(d.Shape), d.Mean, d.Std, d.Min, d.Max) }
	putCell := func(c Cell) { put(c.Cm, c.TauM, c.TauSynEx, c.TauSynIn, c.EL, c.VTh, c.VReset, c.TRef, c.Ie, c.V0) }

	put(n.Step, float64(len(n.Populations)), float64(len(n.Projections)))
	for _, p := range n.Populations {
		var source float64
		if p.Source {
			source = 1
		}
		if p.Model != nil {
			put(-2, float64(len(p.Model.Name()))) // no name has that length
			_, _ = w.WriteString(p.Model.Name() + p.Model.Fingerprint())
			for _, column := range append(p.Parameters(), p.Params[initialVoltage]) {
				put(float64(len(column)))
				put(column...)
			}
		}
		if p.PoissonSource {
			put(-1, p.Rate) // no name has that length
		}
		put(float64(len(p.Name)), float64(p.Size), source, p.Poisson.Rate, p.Poisson.Weight, float64(len(p.Cells)), float64(len(p.Spikes)))
		_, _ = w.WriteString(p.Name)
		putCell(Cell{Neuron: p.Neuron, Ie: p.Ie})
		putDistribution(p.V0)
		for _, c := range p.Cells {
			putCell(c)
		}
		for _, s := range p.Spikes {
			put(float64(s.Neuron), s.Time)
		}
	}
	for _, p := range n.Projections {
		put(float64(p.From), float64(p.To), float64(p.Rule), float64(p.Count), p.Probability, float64(len(p.List)))
		putDistribution(p.Weight)
		putDistribution(p.Delay)
		for _, c := range p.List {
			put(float64(c.Source), float64(c.Target), c.Weight, c.Delay)
		}
	}
	_ = w.Flush()
	return hex.EncodeToString(hash.Sum(nil))
}
