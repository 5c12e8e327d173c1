package traffic

import (
	"cmp"

	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/planner"
)

// room has, by radio, the factor by which all its rates could grow together before they fill its own band or air.
type room map[string]float64

func (r room) own(radio string) float64 { return cmp.Or(r[radio], 1) }

// usable also minds the station's band, which every radio's traffic passes, so that all radios may grow at once.
func (r room) usable(radio string) float64 { return min(r.own(radio), r.own(message.Station)) }

// roomIn knows of room only for modems that forward, whose rates are in proportion to the band and the air that they get.
func roomIn(scenario planner.Scenario, allocation *view.Plan) room {
	if scenario.Relaying != planner.Forward || scenario.Station.Modem == nil {
		return nil
	}
	var bandShare float64
	airtime := map[string]float64{}
	for _, g := range allocation.Terminals {
		bandShare += g.BandwidthMHz / scenario.Station.BandwidthMHz
		for drone, share := range g.Airtime {
			airtime[drone] += share
		}
	}
	carrierMHz := map[string]float64{}
	for _, d := range scenario.Drones {
		carrierMHz[d.ID] = d.CarrierMHz
	}
	airShare := map[float64]float64{}
	for _, d := range allocation.Drones {
		if d.Airtime > 0 {
			airShare[carrierMHz[d.ID]] += airtime[d.ID] / d.Airtime
		}
	}
	factor := func(usedShare float64) float64 { return 1 / min(1, max(1e-3, usedShare)) }
	r := room{message.Station: factor(bandShare)}
	for _, d := range allocation.Drones {
		r[d.ID] = factor(airShare[carrierMHz[d.ID]])
	}
	return r
}
