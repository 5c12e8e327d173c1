package message

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// Version is the format that is written, and the newest that is read. A new key needs no new version.
const Version = 1

const (
	maxMbps    = 100000
	maxIDBytes = 128
)

// Time is written as RFC 3339, and also read from seconds or milliseconds since 1970.
type Time struct{ time.Time }

// UnmarshalJSON also takes RFC 3339's usual relatives. No zone means UTC.
func (t *Time) UnmarshalJSON(text []byte) error {
	const firstMs, lastMs = 1e11, 1e14
	given := strings.Trim(string(text), `"`)
	if given == "null" {
		return nil
	}
	if number, err := strconv.ParseFloat(given, 64); err == nil && number > 0 && number < lastMs {
		if number < firstMs {
			number *= 1000
		}
		t.Time = time.UnixMilli(int64(number))
		return nil
	}
	for _, zone := range []string{"Z07:00", "Z0700", ""} {
		if parsed, err := time.Parse("2006-01-02T15:04:05"+zone, strings.Replace(given, " ", "T", 1)); err == nil {
			t.Time = parsed
			return nil
		}
	}
	return fmt.Errorf("time must be RFC 3339, or seconds or milliseconds since 1970, not %.40s", text)
}

func decode[T Allocation | Traffic](payload []byte) (T, error) {
	var value T
	payload = bytes.TrimPrefix(payload, []byte("\uFEFF"))
	if bytes.HasPrefix(payload, []byte{0xff, 0xfe}) || bytes.HasPrefix(payload, []byte{0xfe, 0xff}) {
		return value, errors.New("it is UTF-16; send UTF-8")
	}
	err := json.Unmarshal(bytes.TrimRight(payload, "\x00"), &value)
	if wrong, is := errors.AsType[*json.UnmarshalTypeError](err); is {
		if wrong.Field == "" {
			return value, errors.New("it must be one JSON object")
		}
		return value, fmt.Errorf("%s cannot be a JSON %s", wrong.Field, wrong.Value)
	}
	if _, is := errors.AsType[*json.SyntaxError](err); is {
		return value, fmt.Errorf("it is not JSON: %w", err)
	}
	return value, err
}

func checkVersion(version int) error {
	if version > Version {
		return fmt.Errorf("it is of version %d, and this dbsd reads up to version %d", version, Version)
	}
	return nil
}

func checkID(id string) error {
	if id == "" || len(id) > maxIDBytes {
		return fmt.Errorf("an id must have 1 to %d bytes, not %d", maxIDBytes, len(id))
	}
	return nil
}

func checkMbps(key, of string, mbps float64) error {
	if math.IsNaN(mbps) {
		return fmt.Errorf("%s of %.40q is missing", key, of)
	}
	if mbps < 0 || mbps > maxMbps {
		return fmt.Errorf("%s of %.40q must be from 0 to %d, not %g", key, of, maxMbps, mbps)
	}
	return nil
}
