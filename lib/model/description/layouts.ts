// What an image layout allows. Layouts go by their names without `VK_IMAGE_LAYOUT_`.

/** Whether an attachment's stencil, or else its colour or depth, cannot be written in the layout. */
export function isReadOnlyLayout(layout: string, stencil: boolean): boolean {
  return (stencil ? /^(SHADER_)?READ_ONLY|STENCIL_READ_ONLY/ : /^(DEPTH_|DEPTH_STENCIL_|SHADER_)?READ_ONLY/).test(
    layout,
  );
}
