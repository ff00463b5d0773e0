package org.mcxplane.protocols.msrp;

import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/**
 * The next octets of a frame's body. Whoever takes it releases the buffer.
 *
 * @param end the flag of the end-line in the frame's last content, else null
 */
record FrameContent(ByteBuf octets, @Nullable Continuation end) {}
