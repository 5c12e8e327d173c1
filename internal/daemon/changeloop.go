package daemon

import (
	"bytes"
	"fmt"
	"time"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/change"
	"github.com/dbsd-project/dbsd/internal/files/safefile"
)

// changeKeeper is the fleet loop's part in the operator's changes. Only requests and file are shared.
type changeKeeper struct {
	requests chan changeRequest
	file     *stateFile

	set *change.Set
	// cfg is the config of the start with what reloads have changed, but for reloadedZones.
	cfg           *config.Config
	reloadedZones []geo.Area
	// inForce and stored are of this revision of the set.
	revision uint64
	inForce  *inForce
	stored   []byte
	written  <-chan struct{}
}

// inForce is what the other tasks need of the config and the changes. It is replaced, never changed.
type inForce struct {
	cfg *config.Config
	// zones are all that are closed, and reloadedZones those that the config has gained since the start.
	zones, reloadedZones []geo.Area
	overlay              change.Overlay
}

func stationOf(cfg *config.Config, reloadedZones []geo.Area) change.Station {
	vehicles, terminals := cfg.FleetSettings(), cfg.StoreSettings()
	station := change.Station{
		Site: vehicles.Site, Airspace: vehicles.Airspace, ReloadedZones: reloadedZones,
		Terrain: terminals.Terrain, TerminalRangeM: terminals.MaxRangeM, TargetMbps: terminals.TargetMbps, MinMbps: terminals.MinMbps,
	}
	for _, v := range vehicles.Vehicles {
		station.Drones = append(station.Drones, v.ID)
	}
	return station
}

// newChangeKeeper restores the changes. Drones may be in the air, so damage does not stop the daemon. The file
// stays until a whole one, which says that something was lost, replaces it: no crash can then hide the loss.
func newChangeKeeper(cfg *config.Config, vehicles *fleet.Fleet, file *stateFile) *changeKeeper {
	k := &changeKeeper{requests: make(chan changeRequest, maxQueuedCommands), file: file, cfg: cfg}
	saved, unreadable := file.read()
	set, damage := change.New(vehicles, stationOf(cfg, nil), saved)
	k.set = set
	k.stored = set.Save()
	switch {
	case unreadable != nil:
		set.MarkLost(fmt.Sprintf("%s cannot be read: %v", changesFile, unreadable))
		k.stored = set.Save() // it may be readable at the next start, so only a change replaces it
	case damage != nil:
		aside := file.asidePath()
		kept := "a copy is " + aside
		if err := safefile.Write(aside, saved); err != nil {
			kept = "no copy could be kept"
		}
		set.MarkLost(fmt.Sprintf("%s was damaged (%v; %s)", changesFile, damage, kept))
	}
	k.commit()
	return k
}

// settle passes on the set if it has changed.
func (k *changeKeeper) settle() {
	if k.set.Revision() != k.revision {
		k.commit()
	}
}

func (k *changeKeeper) commit() {
	k.revision = k.set.Revision()
	k.inForce = &inForce{cfg: k.cfg, zones: k.set.Zones(), reloadedZones: k.reloadedZones, overlay: k.set.Overlay()}
	if data := k.set.Save(); !bytes.Equal(data, k.stored) {
		k.stored = data
		k.written = k.file.write(data)
	}
}

// runChanges carries out the queued changes. If there were any, it returns what answers them.
func (f *fleetLoop) runChanges(now time.Duration) (answer func()) {
	requests := make([]changeRequest, len(f.changes.requests))
	if len(requests) == 0 {
		return nil
	}
	results := make([]changeResult, len(requests))
	for i := range requests {
		requests[i] = <-f.changes.requests
		reply, err := f.runChange(now, requests[i])
		results[i] = changeResult{reply: reply, err: err}
		f.recordChange(requests[i], err)
	}
	return func() {
		for i, request := range requests {
			results[i].written = f.changes.lastWrite()
			request.result <- results[i]
		}
	}
}

func (k *changeKeeper) lastWrite() <-chan struct{} {
	if k.written != nil {
		return k.written
	}
	none := make(chan struct{})
	close(none)
	return none
}

func (f *fleetLoop) runChange(now time.Duration, request changeRequest) (change.Reply, error) {
	select {
	case <-request.abandoned:
		// Nothing may change after its sender was told that it failed, but a late zone only keeps drones away.
		if request.Verb != change.AddZone {
			return change.Reply{}, &fleet.Refusal{Reasons: []string{"it reached the fleet too late"}}
		}
	default:
	}
	if request.Verb == change.Reload {
		return f.takeReload(now, request.reload)
	}
	return f.changes.set.Apply(now, request.Request, f.stateStore.latest().state.Drones)
}

func (f *fleetLoop) recordChange(request changeRequest, err error) {
	text := request.String()
	if request.reload != nil && err == nil {
		text += ": " + request.reload.summary
	}
	f.recorder.Change(f.clock.Now(), string(request.Verb), request.Drone(), text, err)
	if err != nil {
		f.notifier.announce(commandRefused.notice("%s: %v", text, err))
	} else {
		f.notifier.announce(commandTaken.notice("%s", text))
	}
}

// followPins lets the pins pass to the spares that take over.
func (f *fleetLoop) followPins(status fleet.Status, events []fleet.Notice) {
	for _, h := range f.changes.set.Follow(status.Drones, events) {
		n := pinPassed.notice("takes over the pinned place of %s", h.From)
		n.Drone = h.To
		f.notifier.announce(n)
	}
}

// refuseWhileLost keeps drones from setting out while a zone may be missing.
func (k *changeKeeper) refuseWhileLost(verb fleet.Verb) error {
	if k.set.Lost() == "" || verb != fleet.Launch && verb != fleet.Resume {
		return nil
	}
	return &fleet.Refusal{Reasons: []string{lostText(k.set.Lost())}}
}
