package transport

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"runtime"
	"syscall"

	"go.bug.st/serial"
)

var errUnplugged = errors.New("the device is not there; is the radio plugged in?")

// serialDevice reads and writes through data, which on Linux is a second handle on the device:
// the library's own write blocks there in a way that not even Close ends.
type serialDevice struct {
	control serial.Port
	data    io.ReadWriteCloser
}

func (p *Port) openSerial() (connection, error) {
	var d serialDevice
	var err error
	if runtime.GOOS == "linux" {
		// First, since the library then takes the device for itself.
		d.data, err = os.OpenFile(p.Endpoint.address, os.O_RDWR|syscall.O_NOCTTY|syscall.O_NONBLOCK, 0)
		if err != nil {
			return connection{}, explainSerial(err)
		}
	}
	d.control, err = serial.Open(p.Endpoint.address, &serial.Mode{BaudRate: p.Endpoint.baud})
	if err != nil {
		if d.data != nil {
			_ = d.data.Close()
		}
		return connection{}, explainSerial(err)
	}
	if d.data == nil {
		d.data = d.control
	}
	// Some USB devices send nothing until these are raised; others have no such lines.
	_ = d.control.SetDTR(true)
	_ = d.control.SetRTS(true)
	return connection{ReadWriteCloser: d, discard: func() { _ = d.control.ResetOutputBuffer() }}, nil
}

func (d serialDevice) Read(b []byte) (int, error) {
	n, err := d.data.Read(b)
	return n, explainSerial(err)
}

func (d serialDevice) Write(b []byte) (int, error) { return d.data.Write(b) }

func (d serialDevice) Close() error { return errors.Join(d.data.Close(), d.control.Close()) }

func explainSerial(err error) error {
	fault, isFault := errors.AsType[*serial.PortError](err)
	is := func(code serial.PortErrorCode) bool { return isFault && fault.Code() == code }
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, io.EOF), errors.Is(err, syscall.EIO), is(serial.PortNotFound), is(serial.PortClosed):
		return errUnplugged
	case errors.Is(err, syscall.EBUSY), is(serial.PortBusy):
		return errors.New("another program, such as QGroundControl, has the device")
	case errors.Is(err, fs.ErrPermission), is(serial.PermissionDenied):
		return errors.New("this user may not open the device; on Linux, add it to the dialout group")
	}
	return err
}
