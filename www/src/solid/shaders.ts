// Each is a vertex shader and a fragment shader.

export const QUADS_A_ROW = 512;

const HEAD = `#version 300 es
precision highp float;
precision highp int;
`;

/** Each texel is one face, in the bytes that the core's `Quad` writes. Instances of four vertices draw several times slower. */
export const FACES = [
  `${HEAD}
uniform highp usampler2D quads;
uniform mat4 projection;
uniform vec3 shift;
flat out vec4 tint;
flat out vec4 shades;
flat out int face;
out vec2 along;
out vec3 place;
const float LIGHT[10] = float[](0.68, 0.74, 0.5, 1.0, 0.62, 0.86, 0.95, 0.95, 0.85, 0.85);
void main() {
  uvec4 quad = texelFetch(quads, ivec2((gl_VertexID >> 2) % ${QUADS_A_ROW}, (gl_VertexID >> 2) / ${QUADS_A_ROW}), 0);
  vec3 corner = vec3(quad.x & 65535u, quad.x >> 16, quad.y & 65535u);
  vec4 sizeAndGlow = vec4(uvec4(quad.z) >> uvec4(0, 8, 16, 24) & 255u);
  vec4 colour = vec4(uvec4(quad.w) >> uvec4(0, 8, 16, 24) & 255u) / 255.0;
  face = int(quad.y >> 16 & 255u);
  along = vec2(gl_VertexID & 1, gl_VertexID >> 1 & 1);
  float side = float(face & 1);
  // Turning the corners round on the far side keeps every face's front outwards.
  if (side == 0.0) along = along.yx;
  vec3 unit = face < 2 ? vec3(side, along) : face < 4 ? vec3(along.y, side, along.x) : face < 6 ? vec3(along, side)
    : vec3(along.x, along.y, face < 8 ? along.x : 1.0 - along.x);
  place = (corner + unit * sizeAndGlow.xyz) / 16.0;
  gl_Position = projection * vec4(place + shift, 1.0);
  int shade = int(quad.y >> 24);
  shades = sizeAndGlow.w > 0.0 ? vec4(1.0) : 1.0 - 0.16 * vec4(shade & 3, shade >> 2 & 3, shade >> 4 & 3, shade >> 6);
  tint = vec4(colour.rgb * (sizeAndGlow.w > 0.0 ? 0.55 + 0.55 * LIGHT[face] : LIGHT[face] * 1.06), colour.a);
  // Inside its own block, whichever way it faces.
  place += (0.5 - unit) * 0.01;
}`,
  `${HEAD}
flat in vec4 tint;
flat in vec4 shades;
flat in int face;
in vec2 along;
in vec3 place;
out vec4 pixel;
float noise(vec3 cell) {
  return fract(sin(dot(floor(cell), vec3(12.9898, 78.233, 37.719))) * 43758.5453) - 0.5;
}
void main() {
  // A plant is a few blades of different heights.
  float blade = floor(along.x * 7.0);
  if (face >= 6 && (mod(blade, 2.0) > 0.5 || along.y > 0.85 + 0.5 * noise(vec3(blade) + place.xzz * vec3(1, 1, 0)))) discard;
  float shade = mix(mix(shades.x, shades.y, along.x), mix(shades.z, shades.w, along.x), along.y);
  // Grain tells blocks apart, and fades before it would shimmer.
  float near = clamp(1.0 - 5.0 * length(fwidth(place)), 0.0, 1.0);
  float grain = tint.a < 1.0 ? 0.0 : 0.06 * noise(place) + 0.07 * near * noise(place * 4.0);
  pixel = vec4(tint.rgb * shade * (1.0 + grain), 1.0) * tint.a;
}`,
];

export const SMOOTH = [
  `${HEAD}
in vec3 position;
in vec3 normal;
uniform mat4 projection;
uniform vec3 shift;
out vec3 outwards;
void main() {
  outwards = normalize(normal + vec3(0.0, 1e-9, 0.0));
  gl_Position = projection * vec4(position + shift, 1.0);
}`,
  `${HEAD}
in vec3 outwards;
out vec4 pixel;
void main() {
  vec3 normal = normalize(outwards);
  vec3 ground = mix(vec3(0.62, 0.57, 0.5), vec3(0.5, 0.66, 0.38), smoothstep(0.6, 0.85, normal.y));
  pixel = vec4(ground * (0.72 + 0.36 * dot(normal, normalize(vec3(0.3, 0.8, 0.5)))), 1.0);
}`,
];

/** One instance is one box. Only its edges are drawn, a few pixels wide, over a faint fill. */
export const BOXES = [
  `${HEAD}
in vec3 corner;
in vec3 size;
uniform mat4 projection;
uniform vec3 eye;
out vec2 along;
const int CORNERS[6] = int[](0, 1, 2, 2, 1, 3);
void main() {
  int face = gl_VertexID / 6;
  int at = CORNERS[gl_VertexID % 6];
  along = vec2(at & 1, at >> 1);
  float side = float(face & 1);
  vec3 unit = face < 2 ? vec3(side, along) : face < 4 ? vec3(along.y, side, along.x) : vec3(along, side);
  // It stands a little off the block, and stays visible from afar.
  float margin = 0.02 + distance(eye, corner) / 900.0;
  gl_Position = projection * vec4(corner - margin + unit * (size + 2.0 * margin), 1.0);
}`,
  `${HEAD}
in vec2 along;
uniform vec3 tint;
uniform float fill;
uniform float stroke;
out vec4 pixel;
void main() {
  vec2 fromEdge = min(along, 1.0 - along) / fwidth(along);
  float edge = 1.0 - smoothstep(stroke - 0.5, stroke + 0.5, min(fromEdge.x, fromEdge.y));
  pixel = vec4(tint, 1.0) * mix(fill, 0.9, edge);
}`,
];
