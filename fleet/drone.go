package fleet

import (
	"time"

	"github.com/dbsd-project/dbsd/fleet/internal/alert"
	"github.com/dbsd-project/dbsd/fleet/internal/energy"
	"github.com/dbsd-project/dbsd/fleet/internal/px4"
	"github.com/dbsd-project/dbsd/fleet/internal/traffic"
	"github.com/dbsd-project/dbsd/fleet/internal/vehicle"
)

// drone is one listed vehicle's share of each part.
type drone struct {
	autopilot *px4.Autopilot
	vehicle   *vehicle.Vehicle
	battery   *energy.Battery
	duty      *energy.Duty
	navigator *traffic.Navigator
	alerts    *alert.Set
	// remembered is the state that Fleet.memory holds of it, since rememberedUptime.
	remembered       rememberedState
	rememberedUptime time.Duration
}

func (f *Fleet) addDrones(s Settings) {
	fence := px4.FitFence(s.Airspace)
	for i, v := range s.Vehicles {
		d := &drone{battery: energy.NewBattery(s.ReservePercent), alerts: alert.NewSet(v.ID, &f.events)}
		d.autopilot = px4.New(px4.Settings{
			SystemID: v.SystemID, StationSystemID: s.StationSystemID, LowBandwidth: s.LowBandwidth,
			Site: s.Site, Airspace: s.Airspace, Fence: fence, ReservePercent: s.ReservePercent,
			Place: i, Vehicles: len(s.Vehicles), SeparationM: s.MinSeparationM, WayHome: f.envelope.WayHome.On(),
		})
		d.vehicle = vehicle.New(vehicle.Settings{
			ID: v.ID, SystemID: v.SystemID, Envelope: f.envelope, Corridor: f.gate.Add(v.SystemID),
			Autopilot: d.autopilot, Battery: d.battery, Alerts: d.alerts, Now: f.clock.now, Changed: d.vehicleChanged,
		})
		d.duty = f.roster.Add(d.vehicle, d.battery, d.alerts)
		d.navigator = f.traffic.Add(d.vehicle, d.duty, d.alerts)
		d.duty.SetNavigator(d.navigator)
		f.drones = append(f.drones, d)
		f.bySystemID[v.SystemID] = d
	}
}

func (d *drone) vehicleChanged(c vehicle.Change) {
	d.duty.VehicleChanged(c)
	d.navigator.VehicleChanged(c)
}
