package spikes

import (
	"testing"

	ft "github.com/spikefit/spikefit/network/internal/filetest"
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/roster"
)

// FuzzReadSource demands that whatever is read is a spike of a neuron that exists.
func FuzzReadSource(f *testing.F) {
	f.Add(uint8(0), "population,neuron,time_ms,trial,count\nA,x,5,0,2\n%B,0,1,0,1\n")
	f.Add(uint8(0), "0 1\n1 0\n0 0\n1 1\n0 0\n")
	f.Add(uint8(1), ",0,1\n0,1,0\n1,0,2\n")
	f.Add(uint8(3), "neuron\ttime_step\ttime_offset\n1\t5\t0.01\n")
	f.Fuzz(func(t *testing.T, form uint8, text string) {
		r := roster.New([]*roster.Population{{Name: "A", Size: 2}, {Name: "%B", Size: 1}}, nil)
		opts := Options{Rows: []string{"", "step", "neuron"}[form%3], TimeUnit: []string{"", "steps"}[form/3%2], End: 0.5, Latest: 1e6}
		opts.Step = 0.1
		var list []Spike
		_, _ = ft.Read("f", text, func(f *input.File) (err error) {
			list, err = ReadSource[Spike](f, r, 0, nil, opts)
			return err
		})
		for _, s := range list {
			if s.Neuron > 1 || !(s.Time >= 0 && s.Time <= opts.Latest) {
				t.Fatalf("accepted %v", s)
			}
		}
	})
}
