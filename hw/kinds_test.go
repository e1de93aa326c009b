package hw_test

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/internal/hwtest"
	"github.com/spikefit/spikefit/network/simtest"
)

// TestEveryKindOfCore is the contract of a kind of core. Each clause is given the
// setting that makes the ideal chip one of that kind.
func TestEveryKindOfCore(t *testing.T) {
	for _, kind := range hw.CoreKinds() {
		for name, clause := range map[string]func(t *testing.T, sets string){
			"holds the network's synapses":       holdsTheSynapses,
			"is the same for any threads":        ignoresThreads,
			"is planned and estimated alike":     isSizedAlike,
			"is read from its words alone":       isReadFromWords,
			"agrees on the spikes that it takes": agreesOnGroups,
			"refuses a misspelt name":            refusesMisspeltNames,
			"departs in valid chips":             departsValidly,
		} {
			t.Run(kind+" "+name, func(t *testing.T) { clause(t, "core.neurons=32,core.kind="+kind) })
		}
	}
}

func TestChipFilesOfferEveryKindOfCore(t *testing.T) {
	key, _ := reflect.TypeFor[hw.CoreSpec]().FieldByName("Kind")
	if offered := slices.Sorted(strings.SplitSeq(key.Tag.Get("enum"), ",")); !slices.Equal(offered, hw.CoreKinds()) {
		t.Errorf("core.kind offers %q, and the table has %q", offered, hw.CoreKinds())
	}
}

func TestAnUnknownKindIsTakenForNoOther(t *testing.T) {
	net := hwtest.Tangled()
	img := hwtest.MapOnto(t, net, "fpga")
	img.Chip.Core.Kind = "other"
	_, compileErr := hw.Compile(t.Context(), simtest.Must(net.Instance(1)), img.Chip, hw.Options{})
	_, rowsErr := img.Rows(0)
	_, bandwidthErr := img.Bandwidth(net, []float64{1, 1, 1})
	for i, err := range []error{compileErr, rowsErr, bandwidthErr, img.Check(), img.Chip.Departures(net)[0].Chip.Validate()} {
		if err == nil || !strings.Contains(err.Error(), `core.kind: "other" is not known`) {
			t.Errorf("call %d: got %v, want an error at core.kind", i, err)
		}
	}
}

// tabled stores weights so that a core has every memory and field that it can have.
const tabled = "weights.table=kmeans,weights.bits=2,weights.scope=row,synapses.align=32"

func holdsTheSynapses(t *testing.T, sets string) {
	img := hwtest.MapOnto(t, hwtest.Tangled(), "ideal", sets)
	want := hwtest.SortWires(slices.Concat(hwtest.DrawnWires(t, simtest.Must(hwtest.Tangled().Instance(1)))...))
	if got := hwtest.StoredWires(t, img); !slices.Equal(got, want) || img.Synapses != int64(len(want)) {
		t.Errorf("%d synapses are stored and %d counted, which are not the network's %d", len(got), img.Synapses, len(want))
	}
}

func ignoresThreads(t *testing.T, sets string) {
	inst, chip := hwtest.Load(t, hwtest.Tangled(), "ideal", sets, tabled, "weights.assignment=stochastic")
	one := simtest.Must(hw.Compile(t.Context(), inst, chip, hw.Options{Threads: 1}))
	if three := simtest.Must(hw.Compile(t.Context(), inst, chip, hw.Options{Threads: 3})); !reflect.DeepEqual(one, three) {
		t.Error("one thread and three give different images")
	}
}

func isSizedAlike(t *testing.T, sets string) {
	net := hwtest.TwoLayers(400, 300, hwtest.Drawing(100, 100), hwtest.Drawing(30, -400))
	inst, chip := hwtest.Load(t, net, "ideal", sets)
	want := simtest.Must(hw.Compile(t.Context(), inst, chip, hw.Options{})).Budget()
	if got := simtest.Must(hw.Plan(t.Context(), inst, chip, hw.Options{})).Budget(); !reflect.DeepEqual(got, want) {
		t.Errorf("planned %+v, compiled %+v", got, want)
	}
	got := simtest.Must(hw.Estimate(t.Context(), net, chip)).Budget()
	if math.Abs(got.BitsPerSynapse/want.BitsPerSynapse-1) > 0.03 || got.Synapses != want.Synapses || got.Cores != want.Cores {
		t.Errorf("estimated %+v, compiled %+v", got, want)
	}
}

func isReadFromWords(t *testing.T, sets string) {
	img, loaded := hwtest.MapOnto(t, hwtest.Tangled(), "ideal", sets, tabled), new(hw.Image)
	if err := json.Unmarshal(simtest.Must(json.Marshal(img)), loaded); err != nil {
		t.Fatal(err)
	}
	for i, core := range img.Cores {
		for j, m := range core.Memories {
			word := make([]uint64, (m.Width+63)/64)
			for addr := range m.Depth {
				m.Word(addr, word)
				loaded.Cores[i].Memories[j].SetWord(addr, word)
			}
		}
	}
	if err := loaded.Check(); err != nil || !slices.Equal(hwtest.StoredWires(t, loaded), hwtest.StoredWires(t, img)) {
		t.Errorf("a copy of the words has other synapses; its check gives %v", err)
	}
}

// The routers, the emulator's timing and the bandwidth each ask in their own way.
func agreesOnGroups(t *testing.T, sets string) {
	net := hwtest.Tangled()
	img := hwtest.MapOnto(t, net, "ideal", sets)
	for i := range img.NeuronCores() {
		rows, groups := simtest.Must(img.Rows(i)), simtest.Must(img.GroupsOf(i))
		for group, pop := range img.Populations {
			reached := false
			for index := 0; index < pop.Size && rows.Takes(group); index++ {
				if len(simtest.Must(rows.Row(nil, group, index))) == 0 {
					continue
				}
				if reached = true; rows.Length(group, index) < 1 {
					t.Errorf("core %d: source %d of group %d has synapses, but no length", i, index, group)
				}
			}
			if rows.Takes(group) != reached || slices.Contains(groups, group) != reached {
				t.Errorf("core %d: group %d is taken: %v, among %v, and has synapses: %v", i, group, rows.Takes(group), groups, reached)
			}
		}
	}
	if b := simtest.Must(img.Bandwidth(net, []float64{1, 1, 1})); b.Rows <= 0 || b.Bits < 64*b.Events {
		t.Errorf("%+v is too little to read a float64 for each event", b)
	}
}

func refusesMisspeltNames(t *testing.T, sets string) {
	img := hwtest.MapOnto(t, hwtest.Tangled(), "ideal", sets, tabled)
	misspell := func(what string, name *string) {
		right := *name
		*name += "x"
		if _, err := img.Rows(0); err == nil {
			t.Errorf("the %s %s went unnoticed", what, *name)
		}
		*name = right
	}
	for _, m := range img.Cores[0].Memories {
		if m.Working || m.Kind == hw.NeuronBits {
			continue
		}
		misspell("memory", &m.Name)
		for i := 0; i < len(m.Fields) && len(m.Fields) > 1; i++ { // a lone field is its word
			misspell(m.Name+" field", &m.Fields[i].Name)
		}
	}
}

func departsValidly(t *testing.T, sets string) {
	_, chip := hwtest.Load(t, hwtest.Tangled(), "ideal", sets, tabled, "synapses.delay_bits=6,cycles.row=4")
	var names []string
	for _, d := range chip.Departures(hwtest.Tangled()) {
		if names = append(names, d.Name); d.Name != "delays" && d.Chip.Core.Kind != chip.Core.Kind {
			t.Errorf("%s: depends on the core, but has one of the kind %s", d.Name, d.Chip.Core.Kind)
		}
		if err := d.Chip.Validate(); err != nil {
			t.Errorf("%s: %v", d.Name, err)
		}
	}
	if want := []string{"weight table", "delays", "timing"}; !slices.Equal(names, want) {
		t.Errorf("departures %q, want %q", names, want)
	}
}
