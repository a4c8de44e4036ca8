package sandbox

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"sync"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

const (
	sampleEvery = 25 * time.Millisecond
	killedCode  = 128 + 9 // as on Unix
)

var resumeProcess = windows.NewLazySystemDLL("ntdll.dll").NewProc("NtResumeProcess")

func probe() Level {
	return Level{
		Means: []string{"job objects"},
		Missing: []string{
			missingRead, missingWrite, missingNetwork, missingSignals,
			"student code is stopped only after it has written too large a file",
			"on a very busy machine, a program that is kept from the processor can be taken to be waiting",
		},
	}
}

// A job is a job object. Windows kills all that is in it when its handle is
// closed, as it is when the grader dies.
type job struct {
	cmd    *exec.Cmd
	mu     sync.Mutex
	handle windows.Handle // 0 once it is closed
}

// accounting is JOBOBJECT_BASIC_ACCOUNTING_INFORMATION.
type accounting struct {
	user, kernel int64 // in units of 100 ns
	_            [2]int64
	_, _         uint32
	active, _    uint32
}

func systemEnv(dir, temp string) []string {
	root := os.Getenv("SystemRoot")
	return []string{
		"SystemRoot=" + root, "PATH=" + root + `\System32;` + root, "PATHEXT=.COM;.EXE;.BAT;.CMD", "LANG=C.UTF-8",
		"TEMP=" + temp, "TMP=" + temp, "USERPROFILE=" + dir, "LOCALAPPDATA=" + dir, "APPDATA=" + dir,
	}
}

func startJob(c *Command, _ string, stdio [3]*os.File) (*job, error) {
	handle, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, fmt.Errorf("cannot make a job object: %w", err)
	}
	j := &job{handle: handle, cmd: exec.Command(c.Path, c.Args...)}
	j.cmd.Env, j.cmd.Dir = c.Env, c.Dir
	j.cmd.Stdin, j.cmd.Stdout, j.cmd.Stderr = stdio[0], stdio[1], stdio[2]
	// Suspended, it can start nothing before it is in the job.
	j.cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_SUSPENDED | windows.CREATE_NO_WINDOW}
	if err = j.limit(c.Limits); err == nil {
		err = j.cmd.Start()
	}
	if err == nil {
		if err = j.admit(); err != nil {
			_ = j.cmd.Process.Kill()
			_ = j.cmd.Wait()
		}
	}
	if err != nil {
		j.close()
		return nil, err
	}
	return j, nil
}

// limit sets hard bounds beyond those that the samples enforce and name.
func (j *job) limit(l Limits) error {
	var info windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	info.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | windows.JOB_OBJECT_LIMIT_JOB_MEMORY |
		windows.JOB_OBJECT_LIMIT_ACTIVE_PROCESS | windows.JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION
	info.BasicLimitInformation.ActiveProcessLimit = uint32(l.Processes) + 16
	info.JobMemoryLimit = 2 * uintptr(l.Memory)
	_, err := windows.SetInformationJobObject(j.handle, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&info)), uint32(unsafe.Sizeof(info)))
	return os.NewSyscallError("SetInformationJobObject", err)
}

func (j *job) admit() (err error) {
	gone := j.cmd.Process.WithHandle(func(process uintptr) {
		if err = windows.AssignProcessToJobObject(j.handle, windows.Handle(process)); err != nil {
			return
		}
		if status, _, _ := resumeProcess.Call(process); status != 0 {
			err = windows.NTStatus(status)
		}
	})
	return errors.Join(gone, err)
}

func (j *job) sample(bool) (usage, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.handle == 0 {
		return usage{activity: runnable}, nil
	}
	var used accounting
	var peak windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	err := errors.Join(
		windows.QueryInformationJobObject(j.handle, windows.JobObjectBasicAccountingInformation, uintptr(unsafe.Pointer(&used)), uint32(unsafe.Sizeof(used)), nil),
		windows.QueryInformationJobObject(j.handle, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&peak)), uint32(unsafe.Sizeof(peak)), nil),
	)
	return usage{cpu: time.Duration(used.user+used.kernel) * 100, memory: int64(peak.PeakJobMemoryUsed), tasks: int(used.active)}, err
}

func (*job) unlinked() int64 { return 0 }

func (j *job) wait() (Exit, error) {
	defer j.close()
	if err := j.cmd.Wait(); j.cmd.ProcessState == nil {
		return Exit{}, err
	}
	for {
		j.kill()
		if u, err := j.sample(false); err != nil || u.tasks == 0 {
			return Exit{Code: j.cmd.ProcessState.ExitCode(), CPU: u.cpu}, err
		}
		time.Sleep(time.Millisecond)
	}
}

func (j *job) kill() {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.handle != 0 {
		_ = windows.TerminateJobObject(j.handle, killedCode)
	}
}

func (j *job) close() {
	j.mu.Lock()
	defer j.mu.Unlock()
	_ = windows.CloseHandle(j.handle)
	j.handle = 0
}

// Windows has no wardens: each command of a box gets a job object of its own.
type wardens struct{}

func newWardens() (*wardens, error) { return &wardens{}, nil }

func (*wardens) user() int { return 0 }
func (*wardens) dismiss()  {}
func (*wardens) close()    {}

func (*wardens) start(c *Command, temp string, stdio [3]*os.File) (*job, error) {
	return startJob(c, temp, stdio)
}
