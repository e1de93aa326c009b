package timing

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/hw"
)

func TestEveryKindThatCompilesHasItsTiming(t *testing.T) {
	key, _ := reflect.TypeFor[hw.CoreSpec]().FieldByName("Kind")
	offered := slices.Sorted(strings.SplitSeq(key.Tag.Get("enum"), ","))
	if timed := slices.Sorted(maps.Keys(kinds)); !slices.Equal(timed, offered) {
		t.Errorf("core.kind offers %q, and the table has %q", offered, timed)
	}
}

func TestAnUnknownKindIsRefused(t *testing.T) {
	img := &hw.Image{Chip: &hw.Chip{Core: hw.CoreSpec{Kind: "other"}}}
	if _, err := NewPlan(img, nil); err == nil || !strings.Contains(err.Error(), "no timing for other cores") {
		t.Errorf("got %v, want an error that names the kind", err)
	}
}

func TestACoreWithoutRowsOverrunsEveryStepOrNone(t *testing.T) {
	p := &Plan{budget: 10, ends: []int64{10, 12}}
	if got := p.Summarize([]*Part{{plan: p}}, 5); got.Overruns != 5 || got.Needed != 12 || got.Mean != 11 || got.BusiestCore != 1 {
		t.Errorf("got %+v; want 5 overruns of core 1, which needs 12 cycles, and a mean of 11", got)
	}
}
