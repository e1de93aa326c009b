package synapses

import (
	"errors"
	"math"
	"testing"

	ft "github.com/spikefit/spikefit/network/internal/filetest"
	"github.com/spikefit/spikefit/network/internal/input"
	"github.com/spikefit/spikefit/network/internal/roster"
)

// FuzzRead demands that whatever is read joins neurons that exist, as a list of one
// projection, as one of the whole network, or as a matrix.
func FuzzRead(f *testing.F) {
	for form, text := range []string{
		"pre_pop,pre,post_pop,post,weight,delay_steps,nt_type\nA,x,B,720000000000000001,90,1,GABA\n",
		"pre,post,syn_count,type\n0,1,3,E\n", ",a,b,c\na,0,1.5,nan\nb,1,2,3\nc,,,4\n", "source target weight delay\n1 5 80 1\n",
		ft.Array("[('i', '<u1'), ('j', '|u1'), ('w', '<i1')]", false, "1,", []byte{0, 1, 2}),
	} {
		f.Add(uint8(form), text)
	}
	f.Fuzz(func(t *testing.T, form uint8, text string) {
		r := roster.New([]*roster.Population{{Name: "A", Size: 3}, {Name: "B", Size: 3}}, roster.IDs{{First: 1, End: 4}, {First: 4, End: 7, Population: 1}})
		opts := Options{Unit: "pA", Check: func(weight, delay float64) error {
			if math.Abs(weight) <= 1e12 && delay >= 0.1 {
				return nil
			}
			return errors.New("out of range")
		}}
		if opts.Step = 0.1; form%5 != 0 && form%5 != 3 {
			opts.Weight, opts.Delay = new(2.0), new(1.0)
		}
		var list []Synapse
		_, err := ft.Read("f", text, func(f *input.File) (err error) {
			switch form % 5 {
			case 2:
				list, err = ReadMatrix[Synapse](f, Layout{r.Populations[0], r.Populations[0], "target"}, opts)
			case 3:
				var lists map[Pair][]Synapse
				lists, err = ReadGlobal[Synapse](f, r, []int64{9}, opts)
				list = lists[Pair{0, 1}]
			default:
				list, err = ReadList[Synapse](f, r, Pair{0, 1}, false, opts, NewLedger())
			}
			return err
		})
		for _, s := range list {
			if err == nil && (s.Source > 2 || s.Target > 2 || opts.Check(s.Weight, s.Delay) != nil) {
				t.Fatalf("accepted %v", s)
			}
		}
	})
}
