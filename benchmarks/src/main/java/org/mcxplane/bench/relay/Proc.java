package org.mcxplane.bench.relay;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What Linux tells of a process (proc(5)). */
final class Proc {
    /** USER_HZ is 100 on every architecture that Java runs on. */
    private static final Duration TICK = Duration.ofMillis(10);
    /** Of utime, stime, cutime and cstime, counted from the field after the name. */
    private static final int FIRST_TIME = 11;

    private Proc() {}

    /** Of all its threads and all its descendants, in user space and in the kernel. */
    static Duration cpu(ProcessHandle root) throws IOException {
        Duration sum = cpu(root.pid());
        for (ProcessHandle descendant : root.descendants().toList()) {
            sum = sum.plus(cpu(descendant.pid()));
        }
        return sum;
    }

    static Duration cpu(long pid) throws IOException {
        return times(of(pid, "stat"), 4);
    }

    static Duration cpu(long pid, long thread) throws IOException {
        return times(of(pid, "task/" + thread + "/stat"), 2);
    }

    private static Duration times(Path file, int fields) throws IOException {
        String stat = Files.readString(file);
        return TICK.multipliedBy(
                Stream.of(stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1))
                        .skip(FIRST_TIME)
                        .limit(fields)
                        .mapToLong(Long::parseLong)
                        .sum());
    }

    static int threads(long pid) throws IOException {
        return Integer.parseInt(field(of(pid, "status"), "Threads"));
    }

    /** The IDs of the threads whose names start so. */
    static List<Long> threadsNamed(long pid, String start) throws IOException {
        List<Long> found = new ArrayList<>();
        try (DirectoryStream<Path> threads = Files.newDirectoryStream(of(pid, "task"))) {
            for (Path thread : threads) {
                if (nameOf(thread).startsWith(start)) {
                    found.add(Long.valueOf(thread.getFileName().toString()));
                }
            }
        }
        return found;
    }

    private static String nameOf(Path thread) {
        try {
            return Files.readString(thread.resolve("comm"), ISO_8859_1);
        } catch (IOException endedMeanwhile) {
            return "";
        }
    }

    static int sockets(long pid) throws IOException {
        int sockets = 0;
        try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(of(pid, "fd"))) {
            for (Path descriptor : descriptors) {
                sockets += isSocket(descriptor) ? 1 : 0;
            }
        }
        return sockets;
    }

    private static boolean isSocket(Path descriptor) throws IOException {
        try {
            return Files.readSymbolicLink(descriptor).toString().startsWith("socket:");
        } catch (NoSuchFileException closedMeanwhile) {
            return false;
        }
    }

    /** Whether a socket of this protocol, tcp or udp, waits for peers at this port of 127.0.0.1. */
    static boolean isListening(String protocol, int port) throws IOException {
        return Files.readString(Path.of("/proc/net", protocol))
                .contains(": 0100007F:%04X 00000000:0000".formatted(port));
    }

    /** The value of the first line {@code NAME: VALUE}, or an empty text. */
    static String field(Path file, String name) throws IOException {
        return Files.readAllLines(file).stream()
                .filter(line -> line.startsWith(name))
                .map(line -> line.substring(line.indexOf(':') + 1).strip())
                .findFirst()
                .orElse("");
    }

    private static Path of(long pid, String file) {
        return Path.of("/proc", Long.toString(pid), file);
    }
}
