"""Refuse the system calls that Landlock does not govern, and ration new processes."""

import contextlib
import ctypes
import errno
import os
import platform
import struct
import sys

from tslab.classroom.autograder.kernel.landlock import system_call

# For each machine: its column in the tables below, and its AUDIT_ARCH value.
_MACHINES = {"x86_64": (0, 0xC000003E), "aarch64": (1, 0xC00000B7)}
_SECCOMP = (317, 277)
_SOCKETPAIR = (53, 199)
_REFUSED = {
    # The network, and channels to other programs.
    "socket": (41, 198), "connect": (42, 203), "io_uring_setup": (425, 425),
    "shmget": (29, 194), "shmat": (30, 196), "shmctl": (31, 195),
    "semget": (64, 190), "semop": (65, 193), "semctl": (66, 191), "semtimedop": (220, 192),
    "msgget": (68, 186), "msgsnd": (69, 189), "msgrcv": (70, 188), "msgctl": (71, 187),
    "mq_open": (240, 180), "mq_unlink": (241, 181),
    "add_key": (248, 217), "request_key": (249, 218), "keyctl": (250, 219),
    # Leaving the process group, by which all descendants are ended.
    "setsid": (112, 157), "setpgid": (109, 154), "unshare": (272, 97), "setns": (308, 268),
    # Changing a file without opening it for writing.
    "chmod": (90, None), "fchmod": (91, 52), "fchmodat": (268, 53), "fchmodat2": (452, 452),
    "chown": (92, None), "fchown": (93, 55), "lchown": (94, None), "fchownat": (260, 54),
    "utime": (132, None), "utimes": (235, None), "futimesat": (261, None), "utimensat": (280, 88),
    "setxattr": (188, 5), "lsetxattr": (189, 6), "fsetxattr": (190, 7), "setxattrat": (463, 463),
    "removexattr": (197, 14), "lremovexattr": (198, 15), "fremovexattr": (199, 16),
    "removexattrat": (466, 466), "file_setattr": (469, 469), "truncate": (76, 45),
    "open_by_handle_at": (304, 265),
    # Space that the limits would not count.
    "memfd_create": (319, 279), "memfd_secret": (447, 447), "fallocate": (285, 47),
    # Reaching into other processes.
    "ptrace": (101, 117), "process_vm_readv": (310, 270), "process_vm_writev": (311, 271),
    "pidfd_getfd": (438, 438), "setpriority": (141, 140), "ioprio_set": (251, 30),
    "tkill": (200, 130), "rt_sigqueueinfo": (129, 138), "rt_tgsigqueueinfo": (297, 240),
    "pidfd_send_signal": (424, 424),
}  # fmt: skip
_ONLY_ON_ITSELF = {
    "prlimit64": (302, 261), "sched_setparam": (142, 118), "sched_setscheduler": (144, 119),
    "sched_setaffinity": (203, 122), "sched_setattr": (314, 274),
}  # fmt: skip
_SIGNALLING = {"kill": (62, 129), "tgkill": (234, 131)}
_STARTING = {"clone": (56, 220), "clone3": (435, 435), "fork": (57, None), "vfork": (58, None)}

_LOAD, _AND, _IF_EQUAL, _IF_AT_LEAST, _RETURN = 0x20, 0x54, 0x15, 0x35, 0x06
_NUMBER, _ARCH, _FIRST_ARGUMENT, _SECOND_ARGUMENT = 0, 4, 16, 24
_ALLOW, _ASK, _REFUSE = 0x7FFF0000, 0x7FC00000, 0x50000 | errno.EPERM
_NEW_LISTENER, _RECEIVE, _SEND, _CONTINUE = 8, 0xC0502100, 0xC0182101, 1

Instruction = tuple[int, int, int, int]


def available() -> bool:
    """Whether this system filters system calls, on a machine whose numbers are known here."""
    if sys.platform != "linux" or platform.machine() not in _MACHINES or sys.maxsize < 2**32:
        return False
    try:
        column = _MACHINES[platform.machine()][0]
        return system_call(_SECCOMP[column], 2, 0, struct.pack("I", _REFUSE & ~0xFFFF)) == 0
    except OSError:
        return False


def restrict(*, signals: bool) -> int | None:
    """Install the filter; with `signals`, it lets the process signal only itself.

    Returns the descriptor on which each new process or thread waits for `answer`, or None if
    the system cannot provide one.
    """
    column, arch = _MACHINES[platform.machine()]
    program = [(_LOAD, 0, 0, _ARCH), (_IF_EQUAL, 1, 0, arch), (_RETURN, 0, 0, _REFUSE)]
    program += [(_LOAD, 0, 0, _NUMBER), (_IF_AT_LEAST, 0, 1, 1 << 30), (_RETURN, 0, 0, _REFUSE)]
    for numbers in _REFUSED.values():
        program += _always(numbers[column], _REFUSE)
    for numbers in _ONLY_ON_ITSELF.values():
        program += _only_if(numbers[column], _FIRST_ARGUMENT, 0)
    for numbers in _SIGNALLING.values() if signals else ():
        program += _only_if(numbers[column], _FIRST_ARGUMENT, os.getpid())
    # asyncio needs a pair of stream sockets. A datagram socket could send to any address.
    program += _only_if(_SOCKETPAIR[column], _SECOND_ARGUMENT, 1, mask=0xF)
    asking = [step for numbers in _STARTING.values() for step in _always(numbers[column], _ASK)]
    try:
        return _install(column, program + asking, _NEW_LISTENER)
    except OSError:
        _install(column, program, 0)
        return None


def answer(listener: int, allow: bool) -> None:
    """Let the process or thread that is waiting on `listener` start, or refuse it."""
    import fcntl

    with contextlib.suppress(OSError):  # The one that asked may have ended.
        request = bytearray(80)
        fcntl.ioctl(listener, _RECEIVE, request)
        verdict = (0, _CONTINUE) if allow else (-errno.EAGAIN, 0)
        fcntl.ioctl(listener, _SEND, request[:8] + struct.pack("qiI", 0, *verdict))


def _always(number: int | None, action: int) -> list[Instruction]:
    return [] if number is None else [(_IF_EQUAL, 0, 1, number), (_RETURN, 0, 0, action)]


def _only_if(number: int, argument: int, value: int, mask: int = 0xFFFFFFFF) -> list[Instruction]:
    return [
        (_IF_EQUAL, 0, 5, number),
        (_LOAD, 0, 0, argument),
        (_AND, 0, 0, mask),
        (_IF_EQUAL, 0, 1, value),
        (_RETURN, 0, 0, _ALLOW),
        (_RETURN, 0, 0, _REFUSE),
    ]


def _install(column: int, program: list[Instruction], flags: int) -> int:
    program = [*program, (_RETURN, 0, 0, _ALLOW)]
    code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in program))
    header = struct.pack("HP", len(program), ctypes.addressof(code))
    return system_call(_SECCOMP[column], 1, flags, header)
