package org.mcxplane.protocols.mcdata;

import java.util.Optional;

/** A point in degrees, north and east positive, as a LOCATION payload codes it (TS 23.032 6.1): to about 2 m. */
public record Location(double latitude, double longitude) {
    private static final int LENGTH = 6;
    private static final int SOUTH = 1 << 23;
    private static final double LATITUDE_STEP = 90.0 / (1 << 23);
    private static final double LONGITUDE_STEP = 360.0 / (1 << 24);

    public Location {
        if (!(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180)) {
            throw new IllegalArgumentException("a location has a latitude of -90 to 90 and a longitude of -180 to 180,"
                    + " not " + latitude + " and " + longitude);
        }
    }

    /** Empty unless the payload is a LOCATION of six octets. */
    public static Optional<Location> in(Payload payload) {
        if (payload.type() != Payload.Type.LOCATION || payload.data().length() != LENGTH) {
            return Optional.empty();
        }
        int north = threeOctets(payload.data(), 0);
        int east = (threeOctets(payload.data(), 3) << Byte.SIZE) >> Byte.SIZE;
        return Optional.of(
                new Location((north >= SOUTH ? SOUTH - north : north) * LATITUDE_STEP, east * LONGITUDE_STEP));
    }

    private static int threeOctets(Octets data, int at) {
        return (data.unsignedAt(at) << 16) | (data.unsignedAt(at + 1) << 8) | data.unsignedAt(at + 2);
    }

    public Payload toPayload() {
        int north = Math.min((int) (Math.abs(latitude) / LATITUDE_STEP), SOUTH - 1) | (latitude < 0 ? SOUTH : 0);
        int east = (int) Math.floor(longitude / LONGITUDE_STEP);
        return Payload.of(Payload.Type.LOCATION, new byte[] {
            (byte) (north >> 16),
            (byte) (north >> 8),
            (byte) north,
            (byte) (east >> 16),
            (byte) (east >> 8),
            (byte) east
        });
    }
}
