// A page for each group of XPS features.
import { FONT_PART, dictionary, obfuscatedFont, quarteredImage } from './dwfx.js';

const box = (x, y, width = 80, height = width) => `M${x},${y}h${width}v${height}h-${width}z`;
const filled = (data, brush, more = '') => `<Path Data="${data}" ${more}><Path.Fill>${brush}</Path.Fill></Path>`;
const stroked = (data, more) => `<Path Data="${data}" Stroke="#204080" ${more}/>`;
const glyphs = (x, y, more) =>
  `<Glyphs FontUri="${FONT_PART}" FontRenderingEmSize="28" OriginX="${x}" OriginY="${y}" Fill="#000000" ${more}/>`;

function gradient(kind, geometry, stops = { 0: '#FF0000', 1: '#0000FF' }) {
  const name = `${kind}GradientBrush`;
  const list = Object.entries(stops).map(([offset, color]) => `<GradientStop Offset="${offset}" Color="${color}"/>`);
  return `<${name} MappingMode="Absolute" ${geometry}><${name}.GradientStops>${list.join('')}</${name}.GradientStops></${name}>`;
}

const UNITS = 'ViewboxUnits="Absolute" ViewportUnits="Absolute"';
const image = (viewport, more = '', viewbox = '0,0,48,48', source = '/image.png') =>
  `<ImageBrush ImageSource="${source}" Viewbox="${viewbox}" Viewport="${viewport}" ${UNITS} ${more}/>`;
const visual = (viewport, more, content = '<Path Data="M0,0L10,0 0,7z" Fill="#008040"/>') =>
  `<VisualBrush Viewbox="0,0,10,10" Viewport="${viewport}" ${UNITS} ${more}><VisualBrush.Visual>${content}</VisualBrush.Visual></VisualBrush>`;
const masked = (data, fill, mask) =>
  `<Path Data="${data}"><Path.OpacityMask>${mask}</Path.OpacityMask><Path.Fill>${fill}</Path.Fill></Path>`;
const star = (x) => `M${x},200l50,0 -40,30 15,-48 15,48z`;

export const FEATURE_PAGES = {
  paths: `
    <Path Fill="#C00000" Data="M10,10 L90,10 90,60 Z M30,70 l30,0 0,2.4E+1 -30,-0z"/>
    ${stroked('M110,60c0,-50 40,-50 40,0s40,50 40,0Q220,0 250,60H280V10', 'StrokeThickness="4"')}
    ${[0, 1, 2, 3].map((i) => stroked(`M${40 + 85 * i},130a30,20 25 ${i >> 1} ${i & 1} 30,15`, 'StrokeThickness="3"')).join('')}
    ${stroked('M300,50a5,5 0 0 1 60,0', 'StrokeThickness="3"')}
    <Path Fill="#008000" Data="${star(10)}"/><Path Fill="#008000" Data="F1${star(80)}"/>
    <Path Fill="#FFC000" Stroke="#000000" StrokeThickness="3"><Path.Data><PathGeometry Transform="1,0,0,1,160,190">
      <PathFigure StartPoint="0,0" IsClosed="true"><PolyLineSegment Points="50,0"/>
        <ArcSegment Point="50,50" Size="25,25" RotationAngle="0" IsLargeArc="false" SweepDirection="Clockwise"/>
        <PolyBezierSegment Points="40,80 10,80 0,50"/></PathFigure>
      <PathFigure StartPoint="100,0" IsFilled="false"><PolyQuadraticBezierSegment Points="140,90 180,0"/>
        <PolyLineSegment Points="200,60" IsStroked="false"/><PolyLineSegment Points="200,80"/></PathFigure>
    </PathGeometry></Path.Data></Path>`,
  pens: `
    ${['Flat', 'Square', 'Round', 'Triangle'].map((cap, i) => stroked(`M30,${20 + 25 * i}h90`, `StrokeThickness="16" StrokeStartLineCap="${cap}" StrokeEndLineCap="${cap}"`)).join('')}
    ${['Miter', 'Bevel', 'Round'].map((join, i) => stroked(`M${160 + 70 * i},100l25,-60 25,60`, `StrokeThickness="14" StrokeLineJoin="${join}"`)).join('')}
    ${stroked('M20,130h340', 'StrokeThickness="6" StrokeDashArray="4 2 1 2"')}
    ${stroked('M20,150h340', 'StrokeThickness="6" StrokeDashArray="4 2" StrokeDashOffset="3"')}
    ${stroked('M20,170h340', 'StrokeThickness="8" StrokeDashArray="3 3" StrokeDashCap="Round"')}
    ${stroked('M10,200h30v60h-30z', 'StrokeThickness="5" RenderTransform="4,0,0,1,0,0"')}`,
  canvases: `
    <Canvas RenderTransform="0.8,0.3,-0.3,0.8,60,10" Clip="M0,0h150v100h-150">
      <Path Fill="#0060C0" Data="${box(-20, -20, 100)}"/>
      <Canvas Clip="M60,50a40,40 0 1 1 0,1z" Opacity="0.5"><Path Fill="#FF0000" Data="${box(85, 0, 100)}"/></Canvas>
    </Canvas>
    <Canvas><Canvas.RenderTransform><MatrixTransform Matrix="1,0,0,1,240,20"/></Canvas.RenderTransform>
      <Canvas.Clip><PathGeometry Figures="${box(0, 0, 100)}${box(30, 30, 40)}"/></Canvas.Clip>
      <Path Fill="#8000A000" Data="${box(-10, -10, 200)}"/></Canvas>
    <Path Fill="#000000" Opacity="0.25" Data="${box(20, 180)}" Clip="M20,180l80,0 0,80"/>
    <Path Fill="#000000" Opacity="0" Data="${box(120, 180)}"/>`,
  resources: `
    <FixedPage.Resources><ResourceDictionary Source="../../shared/brushes.dict"/></FixedPage.Resources>
    <Path Fill="{StaticResource ink}" Data="{StaticResource tab}"/>
    <Path Fill="{StaticResource photo}" Data="${box(200, 20)}"/>
    <Canvas RenderTransform="{StaticResource down}"><Canvas.Resources><ResourceDictionary>
      <SolidColorBrush x:Key="ink" Color="#00A0A0" Opacity="0.5"/></ResourceDictionary></Canvas.Resources>
      <Path Fill="{StaticResource ink}" Data="{StaticResource tab}"/></Canvas>`,
  gradients: `
    ${filled(box(10, 10), gradient('Linear', 'StartPoint="20,20" EndPoint="80,80"'))}
    ${filled(box(100, 10), gradient('Linear', 'StartPoint="100,0" EndPoint="125,0" SpreadMethod="Reflect"'))}
    ${filled(box(190, 10), gradient('Linear', 'StartPoint="0,10" EndPoint="0,50" SpreadMethod="Repeat"'))}
    ${filled(box(280, 10), gradient('Linear', 'StartPoint="0,0" EndPoint="1,0" Transform="80,0,0,80,280,0"', { '-1': '#000000', 0.5: '#FFFF00', 2: '#008000' }))}
    ${filled(box(10, 110, 160, 80), gradient('Radial', 'Center="90,150" GradientOrigin="90,150" RadiusX="70" RadiusY="35"'))}
    ${filled(box(190, 110), gradient('Radial', 'Center="230,150" GradientOrigin="215,135" RadiusX="40" RadiusY="40"'))}
    <Path Data="M20,240h340" StrokeThickness="20"><Path.Stroke>${gradient('Linear', 'StartPoint="20,0" EndPoint="360,0"')}</Path.Stroke></Path>`,
  images: `
    ${filled(box(10, 10), image('10,10,80,80'))}
    ${filled('M100,50l40,-40 40,40 -40,40z', image('100,10,80,80'))}
    ${filled(box(190, 10), image('200,20,60,60', '', '12,12,36,24'))}
    ${filled(box(280, 10), image('0,0,48,48', 'Transform="0,1.5,-1.5,0,356,14" Opacity="0.5"'))}
    ${filled(box(10, 110), image('10,110,40,40', 'TileMode="Tile"'))}
    ${filled(box(100, 110), image('100,110,40,40', 'TileMode="FlipXY"'))}
    ${filled(box(190, 110), image('190,190,80,80', 'TileMode="Tile"'))}`,
  visuals: `
    ${filled(box(10, 10, 100), visual('20,20,70,70', ''))}
    ${filled('M130,60a50,50 0 1 1 0,1z', visual('0,0,20,20', 'TileMode="Tile"'))}
    ${filled(box(260, 10, 100), visual('260,10,25,25', 'TileMode="FlipXY"'))}
    ${filled(box(10, 140, 120), visual('0,0,30,30', 'TileMode="Tile" Transform="0.8,0.6,-0.6,0.8,0,0"', '<Canvas><Path Data="M-5,5h20" Stroke="#A00000" StrokeThickness="4"/></Canvas>'))}`,
  masks: `
    ${masked(box(10, 10), '<SolidColorBrush Color="#0000FF"/>', gradient('Linear', 'StartPoint="10,0" EndPoint="90,0"', { 0: '#FF000000', 1: '#00000000' }))}
    ${masked(box(100, 10), '<SolidColorBrush Color="#C00000"/>', image('100,10,80,80', '', '0,0,48,48', '/mask.png'))}
    ${masked(box(190, 10), image('190,10,80,80'), image('190,10,80,80', '', '0,0,48,48', '/mask.png'))}`,
  glyphs: `
    ${glyphs(10, 35, 'UnicodeString="{}{Plan} Ωж"')}
    ${glyphs(200, 35, 'UnicodeString="wide" Indices=",120;,60,0,30;,,20"')}
    ${glyphs(10, 80, 'Indices="36;37;38,150;39"')}
    ${glyphs(200, 80, 'UnicodeString="fin" Indices="(2:1)59;"')}
    ${glyphs(10, 125, 'UnicodeString="Slanted" StyleSimulations="ItalicSimulation"')}
    ${glyphs(200, 125, 'UnicodeString="Heavy" StyleSimulations="BoldSimulation" Indices=",80;,50;,50;,55"')}
    ${glyphs(120, 170, 'UnicodeString="Back" BidiLevel="1"')}
    ${glyphs(0, 0, 'UnicodeString="Turned" RenderTransform="0.8,-0.6,0.6,0.8,40,270"')}
    ${glyphs(200, 200, 'UnicodeString="Side" IsSideways="true" Indices=",100;,100;,100;,100"')}`,
};

/** The parts that those pages use, but for the font, which is large. */
export const featureParts = () => ({
  'image.png': quarteredImage(),
  'mask.png': quarteredImage(['#000', '#0000', '#0008', '#000']),
  'shared/photo.png': quarteredImage(['#ff0', '#0ff', '#f0f', '#888']),
  'shared/brushes.dict': dictionary(`<SolidColorBrush x:Key="ink" Color="#A000A0"/>
    <PathGeometry x:Key="tab" Figures="M20,20h120l30,60h-150z"/><MatrixTransform x:Key="down" Matrix="1,0,0,1,0,120"/>
    ${image('200,20,80,80', 'x:Key="photo"', '0,0,48,48', 'photo.png')}`),
});

export const fontPart = () => ({ [FONT_PART.slice(1)]: obfuscatedFont() });
