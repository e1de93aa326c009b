package lines

import (
	"testing"

	"github.com/spikefit/spikefit/internal/config/schematest"
)

func TestSchema(t *testing.T) { schematest.Check[File](t, "neuron") }
