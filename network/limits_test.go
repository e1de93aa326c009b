package network_test

import (
	"context"
	"errors"
	"testing"

	"github.com/spikefit/spikefit/network"
)

func TestReadingEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	path := "testdata/cases/spike-arrays/spikes.csv"
	_, loadErr := network.LoadContext(ctx, "testdata/cases/connectome/named.yaml")
	_, weightsErr := network.ReadWeightsContext(ctx, path, network.WeightOptions{})
	_, recordingErr := network.ReadRecordingContext(ctx, mustLoad(t, "cuba"), []string{path}, network.RecordingOptions{})
	for i, err := range []error{loadErr, weightsErr, recordingErr} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("reader %d: got %v", i, err)
		}
	}
}
