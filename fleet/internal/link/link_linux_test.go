package link_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"
	"golang.org/x/sys/unix"

	"github.com/dbsd-project/dbsd/fleet"
)

// linkPlugIn makes device a serial port, and returns the radio at its other end.
func linkPlugIn(t *testing.T, device string) *os.File {
	fd, err := unix.Open("/dev/ptmx", unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		t.Skipf("no pseudo-terminal to stand in for a radio: %v", err)
	}
	radio := os.NewFile(uintptr(fd), "radio")
	t.Cleanup(func() { _ = radio.Close() })
	if err := unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(fmt.Sprint("/dev/pts/", linkMust(unix.IoctlGetUint32(fd, unix.TIOCGPTN))), device); err != nil {
		t.Fatal(err)
	}
	return radio
}

func TestLinkSurvivesARadioMissingUnpluggedAndPluggedAgain(t *testing.T) {
	t.Parallel()
	device := filepath.Join(t.TempDir(), "ttyUSB0")
	l := openTestLink(t, fleet.LinkSettings{}, "serial://"+device+":57600")
	for round := range uint32(2) {
		linkWantAlert(t, l, "endpoint_down", "is the radio plugged in?")
		l.Send(fleet.Frame{SystemID: 1, Message: linkMark(99)}) // must not be kept for later
		radio := linkPlugIn(t, device)
		linkWantAlert(t, l, "endpoint_down", "")
		for _, b := range append([]byte("boot\xfd\x03"), linkBytes(1, round)...) {
			linkMust(radio.Write([]byte{b}))
		}
		linkWantFrame(t, l, 1, round)
		l.Send(fleet.Frame{SystemID: 1, Message: linkMark(round)})
		linkWantMarks(t, radio, round)
		_, _ = os.Remove(device), radio.Close()
	}
}

func TestLinkNeitherBlocksNorHangsOnAStuckRadio(t *testing.T) {
	t.Parallel()
	device := filepath.Join(t.TempDir(), "ttyUSB0")
	l := openTestLink(t, fleet.LinkSettings{}, "serial://"+device)
	linkWantAlert(t, l, "endpoint_down", "plugged in")
	radio := linkPlugIn(t, device)
	linkWantAlert(t, l, "endpoint_down", "")
	linkMust(radio.Write(linkBytes(1, 1)))
	linkWantFrame(t, l, 1, 1)
	for range 5000 {
		l.Send(fleet.Frame{SystemID: 1, Message: &common.MessageEncapsulatedData{Data: [253]uint8{252: 1}}})
	}
	linkWantAlert(t, l, "frames_unsent", "too slow")
	_ = l.Close()
}
