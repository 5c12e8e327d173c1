package aircraft

import (
	"fmt"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

// The codes are promised, and docs/adsb.md lists each.
const (
	codeNear         = "aircraft_near"
	codeClear        = "aircraft_clear"
	codeLost         = "aircraft_lost"
	codeReceiverLost = "aircraft_receiver_lost"
	codeReceiverBack = "aircraft_receiver_back"
)

// staleAfterS is the age from which an alert says how old its position is.
const staleAfterS = 10

func nearNotice(a view.Aircraft, nearest space) fleet.Notice {
	when := "is near"
	if *a.NearInS > 0 {
		when = fmt.Sprintf("may be near in %.0f s", *a.NearInS)
	}
	text := fmt.Sprintf("aircraft %s %s: %s of %s, %s", a.Name(), when, view.Bearing(a.Position.Sub(nearest.line.From)), nearest.name, a.Height())
	if a.AgeS >= staleAfterS {
		text += fmt.Sprintf(", as of %.0f s ago", a.AgeS)
	}
	return fleet.Notice{Code: codeNear, Severity: fleet.Critical, Text: text}
}

func endNotice(a view.Aircraft, lost bool) fleet.Notice {
	if lost {
		return fleet.Notice{Code: codeLost, Severity: fleet.Warning,
			Text: fmt.Sprintf("aircraft %s has given no position for two minutes, and may still be near: look out for it", a.Name())}
	}
	return fleet.Notice{Code: codeClear, Severity: fleet.Info, Text: fmt.Sprintf("aircraft %s is no longer near or coming near", a.Name())}
}

func receiverLostNotice(r view.AircraftReceiver) fleet.Notice {
	return fleet.Notice{Code: codeReceiverLost, Severity: fleet.Warning,
		Text: fmt.Sprintf("other aircraft may go unseen: the receiver %s %s", r.Source, r.Problem)}
}

func receiverBackNotice(r view.AircraftReceiver) fleet.Notice {
	return fleet.Notice{Code: codeReceiverBack, Severity: fleet.Info, Text: fmt.Sprintf("the aircraft receiver %s works again", r.Source)}
}
