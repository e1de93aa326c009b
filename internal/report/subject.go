package report

import (
	"fmt"

	"github.com/spikefit/spikefit/network"
)

// ScaleNote says what scaling does to a network, or nothing if it is not scaled.
func ScaleNote(net *network.Network) string {
	if net.Scale == 0 || net.Scale == 1 {
		return ""
	}
	return fmt.Sprintf("At scale %g, rates are roughly kept but correlations are not; confirm a design at full scale.", net.Scale)
}
