package agent

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/dbsd-project/dbsd/internal/agent/message"
	"github.com/dbsd-project/dbsd/internal/agent/meter"
	"github.com/dbsd-project/dbsd/internal/agent/modem"
	"github.com/dbsd-project/dbsd/internal/agent/stations"
)

const (
	scanPeriod = time.Minute
	// One report in signalReports also goes out as the terminals' channel reports.
	signalReports = 5
	// heardWithinS is how recent a client's last frame must be for its signal to count as measured now.
	heardWithinS = 2
)

func (a *agent) report(now time.Time) {
	reading := meter.Reading{Span: now.Sub(a.readAt)}
	if reading.Span < reportPeriod/2 {
		return // a tick that follows a late one has too little to measure
	}
	a.readAt = now
	var err error
	reading.Usage, err = a.shaper.Read()
	if err != nil {
		a.problems.note("shaping", err)
	}
	reading.Census, err = a.stations.Read()
	a.problems.noteLasting("clients", err)
	if a.allocation != nil {
		reading.Grants = a.allocation.Terminals
	}
	traffic := a.meter.Report(reading)
	traffic.Time.Time = now.UTC().Truncate(time.Millisecond)
	traffic.IP = a.route.Local
	traffic.Problem = a.problems.String()
	if a.session.Idle() {
		a.publish(traffic)
	}
}

func (a *agent) publish(traffic message.Traffic) {
	payloads, err := traffic.Payloads()
	a.problems.note("report", err)
	if err != nil {
		return
	}
	for _, payload := range payloads {
		a.session.Publish(a.topic(message.TrafficTopic(a.Radio)), payload)
	}
	a.reports++
	if a.ClientOffsetDB != nil && a.reports%signalReports == 0 {
		a.publishSignals(traffic.Terminals)
	}
}

// publishSignals reports what each terminal must be hearing, since a path loses the same both ways.
// It never says heard: false, since a client that is gone may have roamed or been switched off.
func (a *agent) publishSignals(flows []message.Flow) {
	for _, f := range flows {
		if f.SignalDBm == 0 || f.IdleS > heardWithinS || !message.TopicLevel(f.ID) {
			continue
		}
		from, _ := json.Marshal(a.Radio) // a string always encodes
		a.session.Publish(a.topic("terminals/"+f.ID+"/channel"), fmt.Appendf(nil, `{"from":%s,"rssi_dbm":%g,"serving":true}`, from, f.SignalDBm+*a.ClientOffsetDB))
	}
}

// publishChannel gives no time, so the daemon takes that of the arrival and this computer's clock does not matter.
func (a *agent) publishChannel(key string, value float64) {
	a.session.Publish(a.topic("drones/"+a.Radio+"/channel"), fmt.Appendf(nil, `{%q:%g}`, key, value))
}

func (a *agent) watchModem(ctx context.Context, backhaul *modem.Modem) {
	for ; ctx.Err() == nil; sleep(ctx, modem.Period) {
		rsrpDBm, err := backhaul.RSRP(ctx)
		if err == nil {
			a.publishChannel("rsrp_dbm", rsrpDBm)
		}
		if ctx.Err() == nil {
			a.problems.noteLasting("modem", err) // the first reading after the measuring is switched on is always empty
		}
	}
}

func (a *agent) watchAccessPoints(ctx context.Context) {
	for sleep(ctx, reportPeriod); ctx.Err() == nil; sleep(ctx, scanPeriod) {
		count, err := stations.CountAccessPoints(ctx, a.Interface)
		switch {
		case errors.Is(err, stations.ErrCannotScan):
			a.Log.Warn(err.Error())
			return
		case errors.Is(err, stations.ErrNoAccessPoint) || ctx.Err() != nil:
			continue
		case err == nil:
			a.publishChannel("wifi_aps", float64(count))
		}
		a.problems.noteLasting("scan", err)
	}
}

func sleep(ctx context.Context, span time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(span):
	}
}
