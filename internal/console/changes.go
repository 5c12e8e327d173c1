package console

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"slices"

	"github.com/dbsd-project/dbsd/internal/daemon/change"
)

// maxZoneBytes has room for the longest ring.
const maxZoneBytes = 64 << 10

// changer answers the requests for one kind of change.
func (s *Server) changer(verb change.Verb) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if s.settings.Change == nil {
			fail(w, http.StatusConflict, "refused", "a replay cannot change anything")
			return
		}
		request := change.Request{Verb: verb, Name: r.PathValue("id")}
		if !readChange(w, r, &request) {
			return
		}
		// A zone stands even if its sender's connection drops at once.
		ctx, cancel := context.WithTimeout(context.WithoutCancel(r.Context()), commandTimeout)
		defer cancel()
		done, err := s.settings.Change(ctx, request)
		switch {
		case err == nil:
			done.Notes = orEmpty(done.Notes)
			reply(w, http.StatusOK, done)
		case errors.As(err, new(change.InvalidError)):
			fail(w, http.StatusBadRequest, err.Error())
		case errors.As(err, new(change.UnknownError)):
			fail(w, http.StatusNotFound, err.Error())
		default:
			failCommand(w, err)
		}
	}
}

func readChange(w http.ResponseWriter, r *http.Request, request *change.Request) bool {
	switch request.Verb {
	case change.AddZone:
		return readBodyUpTo(w, r, maxZoneBytes, &request.Zone)
	case change.Pin:
		return readBody(w, r, &request.Place)
	case change.SetTerminal:
		return readBody(w, r, &terminalPatch{request})
	}
	return true
}

// terminalPatch is a terminal's settings, among which null takes one away.
type terminalPatch struct{ request *change.Request }

func (p *terminalPatch) UnmarshalJSON(data []byte) error {
	var values map[string]json.RawMessage
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := cmp.Or(decoder.Decode(&p.request.Settings), json.Unmarshal(data, &values)); err != nil {
		return err
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if string(values[key]) == "null" {
			p.request.Unset = append(p.request.Unset, key)
		}
	}
	return nil
}

func (p *terminalPatch) MarshalJSON() ([]byte, error) {
	values := map[string]json.RawMessage{}
	for _, key := range p.request.Unset {
		values[key] = nil
	}
	given, err := json.Marshal(p.request.Settings)
	if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(given, &values); err != nil {
		return nil, err
	}
	return json.Marshal(values)
}
