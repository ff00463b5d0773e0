package org.mcxplane.ear;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mcxplane.cli.server.Folders;
import org.mcxplane.cli.server.Ports;
import org.mcxplane.ear.harness.Build;
import org.mcxplane.ear.harness.Program;
import org.mcxplane.ear.peer.Body;
import org.mcxplane.ear.peer.Call;
import org.mcxplane.ear.peer.Group;
import org.mcxplane.ear.peer.Kind;
import org.mcxplane.ear.peer.Mcdata;
import org.mcxplane.ear.peer.Octets;
import org.mcxplane.ear.peer.Peer;
import org.mcxplane.ear.peer.User;

/** The EAR's servlets and libraries, packed as a WAR, on a second container: Restcomm SIP Servlets on Tomcat 7. */
class RestcommImsIT {
    private static final Path JARS = Build.TARGET.resolve("restcomm");
    private static final Path DESCRIPTORS = Build.INSTALLATION.root().resolve("descriptors/restcomm");
    private static final String WELD = "weld-servlet-shaded.jar";

    @TempDir
    private Path base;

    @Test
    void carriesAGroupSds() throws IOException {
        InetSocketAddress sip = new InetSocketAddress("127.0.0.1", Ports.free());
        packWar(Files.createDirectories(base.resolve("webapps")).resolve("mcx.war"));
        try (Program restcomm = start(sip.getPort())) {
            assertThat(restcomm.awaitLine("MCX media plane (is ready|cannot start)|Server startup"))
                    .as("%s", restcomm)
                    .contains("is ready");
            restcomm.awaitLine("Server startup");
            try (Peer alice = registered("alice", sip);
                    Peer bob = registered("bob", sip);
                    Peer carol = registered("carol", sip)) {
                Communication sds =
                        Communication.establish(alice.call(Kind.STANDALONE_SDS, new Group("fire")), bob, carol);
                Body body = Mcdata.sds(Octets.sample(100_000));

                sds.sender().send(body);
                sds.origin().hangUp();

                for (Call leg : sds.legs()) {
                    assertThat(leg.msrp().awaitMessage().body().octets()).isEqualTo(body.octets());
                    leg.awaitBye();
                }
            } catch (AssertionError e) {
                throw new AssertionError("on " + restcomm, e);
            }
        }
    }

    private static Peer registered(String name, InetSocketAddress sip) {
        return new Peer(new User(name), sip, Peer.Transport.TCP).register();
    }

    private void packWar(Path file) throws IOException {
        // Tomcat has no CDI, and refuses a jar that holds servlet classes.
        Path weld = Files.copy(JARS.resolve(WELD), base.resolve(WELD));
        try (FileSystem jar = FileSystems.newFileSystem(weld)) {
            Folders.delete(jar.getPath("/javax/servlet"));
        }
        try (FileSystem ear = FileSystems.newFileSystem(Build.INSTALLATION.ear());
                Stream<Path> modules = Files.list(ear.getPath("/"))) {
            Files.copy(
                    modules.filter(module -> module.toString().contains("sip-servlets"))
                            .findAny()
                            .orElseThrow(),
                    file);
            try (FileSystem war = FileSystems.newFileSystem(file)) {
                Folders.copy(ear.getPath("/lib"), war.getPath("/WEB-INF/lib"));
                Files.copy(weld, war.getPath("/WEB-INF/lib", WELD));
                Files.write(war.getPath("/WEB-INF/sip.xml"), Files.readAllBytes(DESCRIPTORS.resolve("sip.xml")));
            }
        }
    }

    private Program start(int sipPort) throws IOException {
        Folders.copy(Path.of("src/test/resources/restcomm"), base.resolve("conf"));
        Files.copy(DESCRIPTORS.resolve("dar.properties"), base.resolve("conf/dar.properties"));
        Folders.copy(Build.INSTALLATION.sampleDirectory(), base.resolve("home/directory"));
        String standIn = "org/restcomm";
        Folders.copy(Build.TARGET.resolve("test-classes/" + standIn), base.resolve("classes/" + standIn));
        List<String> classPath = new ArrayList<>(List.of(base.resolve("classes").toString()));
        try (Stream<Path> jars = Files.list(JARS)) {
            jars.filter(jar -> !jar.endsWith(WELD)).sorted().forEach(jar -> classPath.add(jar.toString()));
        }
        return new Program(Program.command(
                        Path.of(System.getProperty("java.home"), "bin", "java"),
                        "-Xmx256m",
                        "-XX:TieredStopAtLevel=1",
                        "--add-opens=java.base/java.lang=ALL-UNNAMED",
                        "--add-opens=java.base/java.util=ALL-UNNAMED",
                        "--add-opens=java.rmi/sun.rmi.transport=ALL-UNNAMED",
                        // No name is ever looked up in DNS.
                        "-Djdk.net.hosts.file=" + Files.writeString(base.resolve("hosts"), "127.0.0.1 localhost\n"),
                        "-Djavax.servlet.sip.ar.spi.SipApplicationRouterProvider="
                                + "org.mobicents.servlet.sip.router.DefaultApplicationRouterProvider",
                        "-Dcatalina.home=" + base,
                        "-Dsip.port=" + sipPort,
                        "-Dmcx.home=" + base.resolve("home"),
                        "-Dmcx.msrp.port=" + Ports.free(),
                        "-cp",
                        String.join(File.pathSeparator, classPath),
                        "org.apache.catalina.startup.Bootstrap",
                        "start")
                .directory(base.toFile()));
    }
}
